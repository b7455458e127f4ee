-- Each patient's measurements, messages and commands.

CREATE TABLE slots (
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    number INTEGER,
    stamp TEXT,
    start_s INTEGER,
    end_s INTEGER,
    start_min INTEGER,
    rate_bpm REAL,
    heart_rate_bpm REAL,
    off_h REAL,
    idle_h REAL,
    in_use_h REAL,
    unusable_h REAL,
    purity_percent REAL,
    lowest_purity_percent REAL,
    flow_l_min REAL,
    alarm_bits INTEGER,
    baseline_bpm REAL,
    threshold_bpm REAL,
    in_episode INTEGER,
    PRIMARY KEY (patient, number)
) WITHOUT ROWID;

CREATE TABLE nights (
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    start_s INTEGER,
    stamp TEXT,
    end_s INTEGER,
    observed_h REAL,
    apneas REAL,
    hypopneas REAL,
    leak_l_s REAL,
    PRIMARY KEY (patient, start_s)
) WITHOUT ROWID;

CREATE TABLE shutter_tests (
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    time_s INTEGER,
    stamp TEXT,
    resistance_pa_s_l REAL,
    compliance_l_pa REAL,
    PRIMARY KEY (patient, time_s)
) WITHOUT ROWID;

-- `concern` is set in a message that opens one or makes it worse.
CREATE TABLE events (
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    id TEXT,
    stamp TEXT,
    time_s INTEGER,
    type TEXT,
    topic TEXT,
    sentence TEXT,
    concern TEXT,
    alert_slot INTEGER,
    who TEXT,
    note TEXT,
    PRIMARY KEY (patient, id)
) WITHOUT ROWID;

-- What nurses did. The body is what the gateway is sent, unless the state is 'local'.
CREATE TABLE commands (
    serial INTEGER PRIMARY KEY,
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    id TEXT UNIQUE,
    type TEXT,
    time_s INTEGER,
    who TEXT,
    note TEXT,
    low_bpm REAL,
    high_bpm REAL,
    body TEXT,
    state TEXT,
    result_s INTEGER,
    result TEXT
);

CREATE INDEX commands_of_patient ON commands (patient);
CREATE INDEX commands_pending ON commands (patient) WHERE state = 'pending';
