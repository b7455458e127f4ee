-- The machine, and the open slot's rates.

ALTER TABLE open_slot ADD unrated_s REAL NOT NULL DEFAULT 0;

-- Rates of the open slot that are not in `phases`.
CREATE TABLE open_rates (
    start_s INTEGER PRIMARY KEY,
    duration_s REAL NOT NULL,
    rate_bpm REAL,
    heart_rate_bpm REAL
) STRICT;

-- What has been learnt of the tubing's signal.
CREATE TABLE tubing (
    one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),
    breath_pa REAL,
    turn_s REAL
) STRICT, WITHOUT ROWID;

-- The concentrator's own pressure cycle, as harmonics.
CREATE TABLE machine_shape (
    harmonic INTEGER PRIMARY KEY,
    real_pa_s REAL,
    imaginary_pa_s REAL
) STRICT;
