-- A concern is a gateway's notice as the ward follows it, with what the nurses have seen of it.

CREATE TABLE concerns (
    stretch INTEGER NOT NULL REFERENCES stretches ON DELETE CASCADE,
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
    first_s INTEGER NOT NULL,                   -- the oldest message that names it
    last_s INTEGER NOT NULL DEFAULT 0,          -- and the newest
    last_stamp TEXT NOT NULL DEFAULT '',
    news_stamp TEXT NOT NULL DEFAULT '',        -- the same, but its own messages go before lists

    seen_level INTEGER NOT NULL DEFAULT 0,      -- the level at which a nurse acknowledged it
    settled_level INTEGER NOT NULL DEFAULT 0,   -- the same, after it had vanished
    notified_level INTEGER NOT NULL DEFAULT 0,  -- the level that was passed on

    -- A stand-in is for a notice that only an older gateway's status tells of. Its id is its kind.
    is_stand_in INTEGER AS (id = kind) STORED,
    -- A nurse must learn of an alert even if it has ended.
    is_alert INTEGER AS (list_group NOT IN ('equipment', 'use', 'watch') AND id <> kind) STORED,
    PRIMARY KEY (stretch, id)
) WITHOUT ROWID;

CREATE INDEX concerns_by_id ON concerns (id);
CREATE INDEX concerns_not_ended ON concerns (stretch) WHERE has_ended = 0;
CREATE INDEX alerts_not_seen ON concerns (stretch) WHERE is_alert AND seen_level < level;

-- Each concern with its person, and whether the person's gateway still has it open. It has not if
-- a later list leaves it out. A summary is a list of all that is open, or from an older gateway a
-- list of some kinds or groups. What was told after the next summary was due is later than any
-- list, whatever the stamps say.
CREATE VIEW placed_concerns AS
SELECT c.*, s.person,
    NOT has_ended AND CASE
        WHEN ends_when_acknowledged THEN seen_level < level
        WHEN NOT EXISTS (SELECT 1 FROM live_stretches WHERE id = s.id) THEN false
        WHEN c.last_s > s.due_s THEN true
        ELSE NOT EXISTS (
            SELECT 1 FROM stamps
            WHERE stretch = s.id AND subject GLOB 'list of *' AND stamp > last_stamp
            AND substr(subject, 9) IN ('all', kind, list_group))
    END AS is_standing
FROM concerns c JOIN stretches s ON s.id = c.stretch
-- The gateway that took over goes on with a notice under the same id. Its account stands even when
-- it has been replaced in turn.
WHERE NOT EXISTS (
    SELECT 1 FROM people p CROSS JOIN stretches later ON later.person = p.id
    CROSS JOIN concerns n ON n.stretch = later.id AND n.id = c.id
    WHERE p.id = s.person AND p.stretch <> s.id
    AND (later.id = p.stretch OR (later.ended_s, later.id) > (s.ended_s, s.id)))
-- A gateway that was taken away sees no breathing, and that is no news.
AND (list_group <> 'no_breathing' OR s.ended_s IS NULL OR c.first_s < s.ended_s);

-- A pause silences breaks and notices on use while it is on. Afterwards it still excuses a break
-- that began during it and is over, and a notice on use that its days caused. Three good days end
-- such a notice, so one that is still open after five is news. A wrong flow is measured only
-- with the patient on the tubing, so being away does not explain it.
CREATE VIEW judged_concerns AS
SELECT c.*,
    list_group IN ('no_breathing', 'use') AND kind NOT IN ('flow_high', 'flow_low') AND EXISTS (
        SELECT 1 FROM pauses
        WHERE person = c.person AND CASE
            WHEN state <> 'ended' THEN state = 'on'
            WHEN list_group = 'use' THEN told_s BETWEEN start_s AND end_s + 86400
                AND (SELECT last_s FROM stretches WHERE id = c.stretch) < end_s + 5 * 86400
            ELSE NOT is_standing AND first_s BETWEEN start_s AND end_s
        END
    ) AS is_silenced
FROM placed_concerns c;

-- What the nurses are shown. An alert that is gone with no ending has vanished, and stays until a
-- nurse acknowledges that. A stand-in gives way to the notice itself. Whoever has a shell on the
-- gateway may be no nurse, so their acknowledgement settles only faults.
CREATE VIEW open_concerns AS
SELECT c.*,
    NOT is_standing AS is_vanished,
    is_standing AND (seen_level >= level OR is_silenced OR (
        list_group = 'equipment' AND NOT ends_when_acknowledged AND EXISTS (
            SELECT 1 FROM stamps
            WHERE stretch = c.stretch AND subject = 'ack' AND stamp > substr(news_stamp, 3)))
    ) AS is_seen
FROM judged_concerns c
WHERE has_ended = 0
AND (is_standing
    OR (is_alert AND NOT ends_when_acknowledged AND settled_level < level AND NOT is_silenced))
AND (NOT is_stand_in OR NOT EXISTS (
    SELECT 1 FROM placed_concerns
    WHERE stretch = c.stretch AND list_group = c.list_group AND has_ended = 0 AND is_standing
    AND NOT is_stand_in));

-- Alerts that ended before a nurse saw them, as during an outage.
CREATE VIEW missed_alerts AS
SELECT * FROM judged_concerns
WHERE is_alert AND seen_level < level AND has_ended AND NOT is_silenced;
