-- Measurements that have no date.

-- Each boot without a trusted clock, and the times that it must lie between.
CREATE TABLE undated_boots (
    number INTEGER PRIMARY KEY,
    boot_id TEXT NOT NULL,
    first_s REAL NOT NULL,
    last_s REAL NOT NULL,
    not_before_s REAL,
    not_after_s REAL
) STRICT;

-- Times here count from the start of the boot.
CREATE TABLE undated_phases (
    boot INTEGER NOT NULL,
    start_s REAL NOT NULL,
    duration_s REAL NOT NULL,
    state TEXT NOT NULL,
    rate_bpm REAL,
    heart_rate_bpm REAL,
    quality REAL,
    reason TEXT NOT NULL,
    PRIMARY KEY (boot, start_s)
) STRICT, WITHOUT ROWID;

CREATE TABLE undated_pap_reports (
    boot INTEGER NOT NULL,
    night INTEGER NOT NULL,
    start_s REAL NOT NULL,
    end_s REAL NOT NULL,
    observed_s REAL,
    apneas INTEGER NOT NULL,
    hypopneas INTEGER NOT NULL,
    rate_bpm REAL,
    mean_rate_bpm REAL,
    tidal_volume_l REAL,
    leak_l_s REAL,
    pressure_cmh2o REAL,
    ie_ratio REAL,
    leak_coefficient REAL,
    unusual_leak_s REAL,
    PRIMARY KEY (boot, night, start_s)
) STRICT, WITHOUT ROWID;
