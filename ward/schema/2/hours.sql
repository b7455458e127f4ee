-- The breathing rate of each hour that had one, over the last few days of a stretch.
CREATE TABLE hours (
    stretch INTEGER NOT NULL REFERENCES stretches ON DELETE CASCADE,
    start_s INTEGER NOT NULL,
    stamp TEXT NOT NULL,
    rate_bpm REAL NOT NULL,
    PRIMARY KEY (stretch, start_s)
) WITHOUT ROWID;
