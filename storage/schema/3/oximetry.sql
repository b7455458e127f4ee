-- What the combined rule said of a slot. The numbers are NULL without a reading of an oximeter.
ALTER TABLE verdicts ADD combined_state TEXT NOT NULL DEFAULT 'no_reading';
ALTER TABLE verdicts ADD combined_in_episode INTEGER NOT NULL DEFAULT 0;
ALTER TABLE verdicts ADD combined_level REAL;
ALTER TABLE verdicts ADD spo2_percent REAL;
ALTER TABLE verdicts ADD pulse_bpm REAL;
ALTER TABLE verdicts ADD usual_spo2_percent REAL;
ALTER TABLE verdicts ADD usual_pulse_bpm REAL;

-- The last spell beyond each limit on SpO2 or pulse.
CREATE TABLE oximetry_spells (
    kind TEXT PRIMARY KEY,  -- of its notice
    seen INTEGER NOT NULL,  -- the number of the last slot in which the limit was passed
    kinds INTEGER NOT NULL, -- the slots in which it was: 1 night, 2 day, 4 evening
    told REAL,              -- the value that was last reported
    worst REAL
) STRICT, WITHOUT ROWID;

-- A minute of an oximeter's readings, in one of undated_boots. Its time counts from the boot's start.
CREATE TABLE undated_oximetry (
    boot INTEGER NOT NULL,
    end_s REAL NOT NULL,
    valid_s REAL NOT NULL,
    spo2_sum REAL NOT NULL,  -- of each reading times its seconds
    pulse_s REAL NOT NULL,
    pulse_sum REAL NOT NULL, -- likewise
    under_target_s REAL,
    dips INTEGER NOT NULL,   -- of 3 points
    PRIMARY KEY (boot, end_s)
) STRICT, WITHOUT ROWID;

-- An episode that the combined rule reported is not titled as a raised rate.
ALTER TABLE notices ADD title TEXT NOT NULL DEFAULT ''; -- empty for that of its kind
