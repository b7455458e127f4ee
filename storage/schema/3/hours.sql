-- The last days of each signal that has a limit, in steps of five minutes.
CREATE TABLE traces (
    signal TEXT NOT NULL,     -- 'rate_bpm', or a key of model/signal.c
    start_s INTEGER NOT NULL,
    duration_s REAL NOT NULL, -- the time watched
    value REAL,               -- the median; NULL if no reading had a value
    measured_s REAL NOT NULL, -- the time of the readings that had one
    PRIMARY KEY (start_s, signal)
) STRICT, WITHOUT ROWID;

-- Each deterioration. A high and a low one can open in the same slot.
CREATE TABLE episodes_by_kind (
    number INTEGER NOT NULL, -- of the slot in which it opened
    date TEXT AS (date(number / 3 * 86400, 'unixepoch')),
    slot TEXT AS (CASE number % 3 WHEN 0 THEN 'night' WHEN 1 THEN 'day' ELSE 'evening' END),
    open INTEGER NOT NULL,
    since TEXT NOT NULL,
    level INTEGER NOT NULL,
    reported TEXT NOT NULL,
    reported_rise_percent REAL,
    kind TEXT NOT NULL DEFAULT 'high',
    eased_percent REAL,
    limit_reported INTEGER NOT NULL DEFAULT 0,
    rearmed INTEGER NOT NULL DEFAULT 0,
    fall_reported INTEGER NOT NULL DEFAULT 0,
    seen INTEGER NOT NULL DEFAULT 0, -- the last slot in which a rule outside the slot rules held
    seen_bpm REAL,                   -- the worst rate that such rules found on that day
    day_before_bpm REAL,             -- and on the day before
    PRIMARY KEY (number, kind)
) STRICT, WITHOUT ROWID;

INSERT INTO episodes_by_kind
SELECT number, open, since, level, reported, reported_rise_percent, kind, eased_percent,
    limit_reported, rearmed, fall_reported, 0, NULL, NULL
FROM episodes;
DROP TABLE episodes;
ALTER TABLE episodes_by_kind RENAME TO episodes;

-- A slot in progress has a verdict, with no rate, once a rule outside the slot rules has an event.
ALTER TABLE verdicts ADD outside_bpm REAL; -- the rate that this rule found

-- The rate of the last hours before a new baseline was asked for, and the slot that they lay in.
ALTER TABLE patient ADD accepted_bpm REAL;
ALTER TABLE patient ADD accepted_slot TEXT NOT NULL DEFAULT 'night';

-- The patient's own high limit, if their rate has been seen to be slow while it was in force.
ALTER TABLE patient ADD slow_under_high_bpm REAL;

-- The time since breathing was last seen in which the tubing was seen to be unused.
ALTER TABLE presence ADD vacant_s INTEGER NOT NULL DEFAULT 0;

-- Of the time in use, that which gave no rate. A slot that is opened again needs it.
ALTER TABLE slots ADD unrated_s REAL NOT NULL DEFAULT 0;

-- A slow change of use is counted from the end of the last notice. Format 2 did not keep that day.
ALTER TABLE use_spell ADD settled TEXT NOT NULL DEFAULT '1970-01-01';
UPDATE use_spell SET settled = ifnull((SELECT max(date) FROM slots), since) WHERE NOT open;
