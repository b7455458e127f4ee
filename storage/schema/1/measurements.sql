-- What was measured.

-- Each 30 s of use, with its rate or the reason why it has none.
CREATE TABLE phases (
    start_s INTEGER PRIMARY KEY,
    duration_s REAL NOT NULL,
    rate_bpm REAL,
    heart_rate_bpm REAL,
    quality REAL,
    reason TEXT NOT NULL
) STRICT;

-- What the slot that is still running has gathered.
CREATE TABLE open_slot (
    one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),
    number INTEGER NOT NULL,
    start_s INTEGER NOT NULL,
    until_s REAL NOT NULL,
    phase_due_s REAL NOT NULL,
    off_s REAL NOT NULL,
    idle_s REAL NOT NULL,
    in_use_s REAL NOT NULL,
    unusable_s REAL NOT NULL,
    purity_percent REAL,
    lowest_purity_percent REAL,
    flow_l_min REAL,
    running_h REAL,
    alarm_bits INTEGER,
    purity_readings INTEGER NOT NULL,
    flow_readings INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- A slot's number is three times its days since 1970, plus 0 for night, 1 day or 2 evening.
CREATE TABLE slots (
    number INTEGER PRIMARY KEY,
    date TEXT AS (date(number / 3 * 86400, 'unixepoch')),
    slot TEXT AS (CASE number % 3 WHEN 0 THEN 'night' WHEN 1 THEN 'day' ELSE 'evening' END),
    start_s INTEGER NOT NULL,
    end_s INTEGER NOT NULL,
    rate_bpm REAL,
    heart_rate_bpm REAL,
    phases INTEGER NOT NULL,
    off_s REAL NOT NULL,
    idle_s REAL NOT NULL,
    in_use_s REAL NOT NULL,
    unusable_s REAL NOT NULL,
    purity_percent REAL,
    lowest_purity_percent REAL,
    flow_l_min REAL,
    running_h REAL,
    alarm_bits INTEGER
) STRICT;

-- A row covers a whole night if `night` is 1, and otherwise a part of one.
CREATE TABLE pap_reports (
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
    PRIMARY KEY (night, start_s)
) STRICT, WITHOUT ROWID;

CREATE TABLE shutter_tests (
    time_s INTEGER PRIMARY KEY,
    accepted INTEGER NOT NULL,
    rejected INTEGER NOT NULL,
    resistance_peak_pa_s_l REAL,
    resistance_peak_sd_pa_s_l REAL,
    resistance_intercept_pa_s_l REAL,
    resistance_intercept_sd_pa_s_l REAL,
    compliance_l_pa REAL,
    compliance_sd_l_pa REAL,
    central_pa_s_l REAL,
    small_airways_pa_s_l REAL,
    next_opening_pa REAL
) STRICT;

-- Measurements that were taken out because the clock had been ahead.
CREATE TABLE misdated (
    kind TEXT NOT NULL,
    start_s INTEGER NOT NULL,
    rate_bpm REAL,
    found_s INTEGER NOT NULL
) STRICT;
