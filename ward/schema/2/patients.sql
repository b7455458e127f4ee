-- Messages may come in any order, and more than once. So whatever they set is either a row with a
-- key of its own, or is replaced only by a message with a greater stamp (see store/incoming.h).
-- Nothing is counted up. Times are Unix seconds, and an unknown value is NULL.

-- One patient's record, as one gateway keeps it.
CREATE TABLE patients (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- in the page's address, so never used again
    gateway TEXT NOT NULL REFERENCES gateways,
    monitoring_id TEXT NOT NULL,
    identifier TEXT,
    label TEXT,
    version TEXT,                          -- of the gateway's software
    is_test_data INTEGER DEFAULT 0,

    first_s INTEGER,                       -- the time of the oldest message
    last_s INTEGER,                        -- and of the newest
    dated_sequence INTEGER DEFAULT -1,     -- the greatest among messages with a believable time
    misdated_sequence INTEGER DEFAULT -1,  -- the greatest among those dated in the future
    due_s INTEGER,                         -- when the next summary is due
    overdue_notified_s INTEGER DEFAULT 0,

    seen_s INTEGER DEFAULT 0,              -- a nurse's newest acknowledgement
    seen_by TEXT,
    is_end_seen INTEGER DEFAULT 0,         -- a nurse knows that it is no longer monitored
    is_removed INTEGER DEFAULT 0,          -- a nurse took it off the list
    UNIQUE (gateway, monitoring_id)
);

CREATE INDEX patients_to_watch ON patients (due_s) WHERE due_s > overdue_notified_s;

-- What the gateway last said on each subject. Every patient has one row, so that the list reads no
-- history.
CREATE TABLE latest (
    patient INTEGER PRIMARY KEY REFERENCES patients ON DELETE CASCADE,

    status_code TEXT,
    status_tone TEXT,
    status_headline TEXT,
    status_sentence TEXT,
    status_until_s INTEGER,

    summary TEXT,                          -- its sentence
    prescribed_h REAL,

    low_limit_bpm REAL,
    high_limit_bpm REAL,

    rate_s INTEGER DEFAULT 0,              -- the end of the newest slot with a rate
    change_share REAL,                     -- how far that rate is from its baseline, either way

    setup_failure TEXT,                    -- NULL unless the last setup failed

    ack_s INTEGER DEFAULT 0,               -- the newest acknowledgement that the gateway told of
    ack_by TEXT
);

-- The stamp of the newest message on each subject. The subjects are 'identity', 'status',
-- 'summary', 'limits', 'rate', 'setup' and 'ack', and the lists that concerns.sql describes.
CREATE TABLE stamps (
    patient INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    subject TEXT NOT NULL,
    stamp TEXT NOT NULL,
    PRIMARY KEY (patient, subject)
) WITHOUT ROWID;
