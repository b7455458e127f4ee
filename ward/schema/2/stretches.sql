-- Messages may come in any order, and more than once. So whatever they set is either a row with a
-- key of its own, or is replaced only by a message with a greater stamp (see store/incoming.h).
-- Nothing is counted up.

-- The part of a person's record that one gateway kept under one monitoring id.
CREATE TABLE stretches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    gateway TEXT NOT NULL REFERENCES gateways,
    monitoring_id TEXT NOT NULL,
    identifier TEXT,                       -- these two as the gateway's config has them
    label TEXT,
    version TEXT,                          -- of the gateway's software
    is_test_data INTEGER DEFAULT 0,

    first_s INTEGER,                       -- the time of the oldest message
    last_s INTEGER,                        -- and of the newest
    dated_sequence INTEGER DEFAULT -1,     -- the greatest among messages with a believable time
    misdated_sequence INTEGER DEFAULT -1,  -- the greatest among those dated in the future
    due_s INTEGER,                         -- when the next summary is due
    overdue_notified_s INTEGER DEFAULT 0,

    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    attached_s INTEGER,                    -- NULL if it made its person itself
    confirmed_identifier TEXT,             -- a nurse said that this one means the person too
    ended_s INTEGER,                       -- what is measured from then on is not the person's

    -- What undoing an attachment needs.
    came_from INTEGER REFERENCES people ON DELETE SET NULL,
    replaced_by INTEGER REFERENCES stretches ON DELETE SET NULL,
    -- How often something left its person while it went on. Its gateway may have been given that.
    partings INTEGER NOT NULL DEFAULT 0,
    UNIQUE (gateway, monitoring_id)
);

CREATE INDEX stretches_of_person ON stretches (person);
CREATE INDEX stretches_moved ON stretches (came_from) WHERE came_from NOT NULL;
CREATE INDEX stretches_replaced ON stretches (replaced_by) WHERE replaced_by NOT NULL;
CREATE INDEX stretches_to_watch ON stretches (due_s) WHERE due_s > overdue_notified_s;

-- The person who gets the gateway's next new stretch, and since when.
ALTER TABLE gateways ADD awaited_by INTEGER REFERENCES people ON DELETE SET NULL;
ALTER TABLE gateways ADD awaited_s INTEGER;
ALTER TABLE gateways ADD is_wait_told INTEGER DEFAULT 0; -- that it has not started in time
ALTER TABLE gateways ADD has_spoken INTEGER DEFAULT 0;  -- with its present secret
ALTER TABLE gateways ADD version TEXT;
ALTER TABLE gateways ADD note TEXT;                     -- the technicians'

CREATE INDEX gateways_by_stretch ON gateways (stretch);
CREATE UNIQUE INDEX gateways_awaited ON gateways (awaited_by) WHERE awaited_by NOT NULL;

-- Those that both the person and the gateway still go on with.
CREATE VIEW live_stretches AS
SELECT s.*
FROM stretches s
JOIN people p ON p.id = s.person AND p.stretch = s.id
JOIN gateways g ON g.id = s.gateway AND g.stretch = s.id
WHERE s.ended_s IS NULL;

-- Where two stretches meet, a person can have two slots with one number.
CREATE VIEW person_slots AS
SELECT s.person, t.*
FROM stretches s JOIN slots t ON t.stretch = s.id
WHERE s.ended_s IS NULL OR t.start_s < s.ended_s;

-- What the gateway last said on each subject. Every stretch has one row.
CREATE TABLE latest (
    stretch INTEGER PRIMARY KEY REFERENCES stretches ON DELETE CASCADE,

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

    usual_break_h REAL,                    -- the patient's habit, for their next gateway

    setup_failure TEXT,                    -- NULL unless the last setup failed

    ack_s INTEGER DEFAULT 0,               -- the newest acknowledgement that the gateway told of
    ack_by TEXT
);

-- The stamp of the newest message on each subject. The subjects are 'identity', 'status',
-- 'summary', 'limits', 'rate', 'setup' and 'ack', and the lists that concerns.sql describes.
CREATE TABLE stamps (
    stretch INTEGER NOT NULL REFERENCES stretches ON DELETE CASCADE,
    subject TEXT NOT NULL,
    stamp TEXT NOT NULL,
    PRIMARY KEY (stretch, subject)
) WITHOUT ROWID;
