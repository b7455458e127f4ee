-- Commissioning.

-- The result of each `breathctl setup`.
CREATE TABLE setups (
    time_s REAL,
    passed INTEGER NOT NULL,
    by_whom TEXT NOT NULL,
    problem TEXT NOT NULL,
    finding TEXT NOT NULL,
    advice TEXT NOT NULL,
    device TEXT NOT NULL,
    channel TEXT NOT NULL,
    gain REAL,
    resting_level REAL,
    resting_unit TEXT NOT NULL,
    noise_pa REAL,
    response TEXT NOT NULL,
    inverted INTEGER NOT NULL,
    machine_pa REAL,
    machine_period_s REAL,
    breath_pa REAL,
    margin REAL,
    rate_bpm REAL,
    counted_bpm REAL
) STRICT;
