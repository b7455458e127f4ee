-- What the rules found.

-- What the rules said of each slot's rate.
CREATE TABLE verdicts (
    number INTEGER PRIMARY KEY,
    date TEXT AS (date(number / 3 * 86400, 'unixepoch')),
    slot TEXT AS (CASE number % 3 WHEN 0 THEN 'night' WHEN 1 THEN 'day' ELSE 'evening' END),
    rate_bpm REAL,
    baseline_bpm REAL,
    spread_bpm REAL,
    threshold_bpm REAL,
    c REAL,
    c_threshold REAL,
    state TEXT NOT NULL,
    rule TEXT NOT NULL,
    event TEXT NOT NULL,
    outcome TEXT NOT NULL,
    in_episode INTEGER NOT NULL
) STRICT;

-- Each deterioration, under the number of the slot that opened it.
CREATE TABLE episodes (
    number INTEGER PRIMARY KEY,
    date TEXT AS (date(number / 3 * 86400, 'unixepoch')),
    slot TEXT AS (CASE number % 3 WHEN 0 THEN 'night' WHEN 1 THEN 'day' ELSE 'evening' END),
    open INTEGER NOT NULL,
    since TEXT NOT NULL,
    level INTEGER NOT NULL,
    reported TEXT NOT NULL,
    reported_rise_percent REAL
) STRICT;

-- The latest notice on hours of use.
CREATE TABLE use_spell (
    one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),
    open INTEGER NOT NULL,
    kind TEXT NOT NULL,
    since TEXT NOT NULL,
    usual_h REAL
) STRICT, WITHOUT ROWID;

-- The faults that are open.
CREATE TABLE faults (
    code TEXT PRIMARY KEY,
    sentence TEXT NOT NULL,
    remedy TEXT NOT NULL,
    since_s INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
