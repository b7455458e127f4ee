-- Alerts, notices and faults.

CREATE TABLE concerns (
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    id TEXT,
    level INTEGER,
    has_ended INTEGER,
    last_stamp TEXT,
    last_s INTEGER,
    news_stamp TEXT,
    told_s INTEGER,
    kind INTEGER,
    sentence TEXT,
    remedy TEXT,
    seen_level INTEGER DEFAULT 0,
    notified_level INTEGER DEFAULT 0,
    PRIMARY KEY (patient, id)
) WITHOUT ROWID;

CREATE INDEX concerns_not_ended ON concerns (patient) WHERE has_ended = 0;
CREATE VIEW open_concerns AS SELECT c.*, is_test_data, seen_level >= level OR (kind = 5 AND
    ack_stamp > substr(news_stamp, 3)) AS is_seen FROM concerns c INDEXED BY concerns_not_ended
    CROSS JOIN patients p ON p.id = c.patient WHERE has_ended = 0 AND iif(kind IN (2, 4, 6),
    seen_level = 0, c.last_s > due_s OR last_stamp >= max(stable_stamp, CASE kind WHEN 1 THEN
    no_episode_stamp WHEN 5 THEN summary_stamp ELSE '' END));
CREATE INDEX alerts_not_seen ON concerns (patient) WHERE kind IN (0, 1, 3) AND seen_level <
    level;
CREATE VIEW missed_alerts AS SELECT m.*, is_test_data FROM concerns m INDEXED BY alerts_not_seen
    CROSS JOIN patients p ON p.id = m.patient WHERE kind IN (0, 1, 3) AND seen_level < level AND NOT
    EXISTS (SELECT 1 FROM open_concerns o WHERE o.patient = m.patient AND o.id = m.id);
