-- A concern is a gateway's notice as the ward follows it, with what the nurses have seen of it.

CREATE TABLE concerns (
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    id TEXT NOT NULL,                           -- the notice's

    -- As the gateway gave them. The ward need not know the kind or the group.
    kind TEXT NOT NULL,
    title TEXT NOT NULL,
    list_group TEXT NOT NULL,
    sentence TEXT NOT NULL,                     -- empty if all that is known is that it is open
    remedy TEXT NOT NULL,
    told_s INTEGER NOT NULL,                    -- when the sentence was said
    ends_when_acknowledged INTEGER NOT NULL,

    level INTEGER NOT NULL DEFAULT 1,           -- each escalation adds one
    has_ended INTEGER NOT NULL DEFAULT 0,       -- its own ending has come
    last_s INTEGER NOT NULL DEFAULT 0,          -- the newest message that names it
    last_stamp TEXT NOT NULL DEFAULT '',
    news_stamp TEXT NOT NULL DEFAULT '',        -- the same, but its own messages go before lists

    seen_level INTEGER NOT NULL DEFAULT 0,      -- the level at which a nurse acknowledged it
    notified_level INTEGER NOT NULL DEFAULT 0,  -- the level that was passed on

    -- A stand-in is for a notice that only an older gateway's status tells of. Its id is its kind.
    is_stand_in INTEGER AS (id = kind) STORED,
    -- A nurse must learn of an alert even if it has ended.
    is_alert INTEGER AS (list_group NOT IN ('equipment', 'use', 'watch') AND id <> kind) STORED,
    PRIMARY KEY (patient, id)
) WITHOUT ROWID;

CREATE INDEX concerns_not_ended ON concerns (patient) WHERE has_ended = 0;
CREATE INDEX alerts_not_seen ON concerns (patient, has_ended) WHERE is_alert AND seen_level < level;

-- A concern ends with its own ending, or when a later list leaves it out. A summary is a list of
-- all that is open, or from an older gateway a list of some kinds or groups. What was told after
-- the next summary was due is later than any list, whatever the stamps say.
CREATE VIEW standing_concerns AS
SELECT c.*
FROM concerns c INDEXED BY concerns_not_ended
WHERE has_ended = 0 AND CASE
    WHEN ends_when_acknowledged THEN seen_level < level
    WHEN last_s > (SELECT due_s FROM patients WHERE id = c.patient) THEN true
    ELSE NOT EXISTS (
        SELECT 1 FROM stamps
        WHERE patient = c.patient AND subject GLOB 'list of *' AND stamp > last_stamp
        AND substr(subject, 9) IN ('all', kind, list_group))
    END;

-- What the nurses are shown. A stand-in gives way to the notice itself. Whoever has a shell on the
-- gateway may be no nurse, so their acknowledgement settles only faults.
CREATE VIEW open_concerns AS
SELECT c.*,
    seen_level >= level OR (list_group = 'equipment' AND NOT ends_when_acknowledged AND EXISTS (
        SELECT 1 FROM stamps
        WHERE patient = c.patient AND subject = 'ack' AND stamp > substr(news_stamp, 3))
    ) AS is_seen
FROM standing_concerns c
WHERE NOT is_stand_in OR NOT EXISTS (
    SELECT 1 FROM standing_concerns
    WHERE patient = c.patient AND list_group = c.list_group AND NOT is_stand_in);

-- Alerts that ended before a nurse saw them, as during an outage.
CREATE VIEW missed_alerts AS
SELECT m.*
FROM concerns m INDEXED BY alerts_not_seen
WHERE is_alert AND seen_level < level
AND (has_ended OR NOT EXISTS (
    SELECT 1 FROM standing_concerns WHERE patient = m.patient AND id = m.id));
