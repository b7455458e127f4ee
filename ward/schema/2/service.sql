-- How the ward itself is, and what it knows of messages that it lacks.

-- One row.
CREATE TABLE service (
    written_s INTEGER NOT NULL DEFAULT 0,         -- the last write that was made as a test
    worked_s INTEGER NOT NULL DEFAULT 0,          -- when news was last looked for
    outage_end_s INTEGER NOT NULL DEFAULT 0,      -- when it last came back, after being down or unable to store
    restored_s INTEGER NOT NULL DEFAULT 0,
    backup_s INTEGER NOT NULL DEFAULT 0,          -- the last daily backup that was checked
    backup_failure TEXT NOT NULL DEFAULT '',      -- empty unless the last one failed
    backup_told_s INTEGER NOT NULL DEFAULT 0,     -- when such a failure was last passed on
    strangers_told_s INTEGER NOT NULL DEFAULT 0,  -- the same for unsigned requests
    enrolment_changes INTEGER NOT NULL DEFAULT 0, -- that the copy of the enrolments lacks
    has_erased INTEGER NOT NULL DEFAULT 0,        -- since SQLite's log was last emptied
    padding BLOB                                  -- makes a test as large as a message
);

INSERT INTO service (enrolment_changes) SELECT count(*) FROM gateways;

CREATE TRIGGER gateway_enrolled AFTER INSERT ON gateways
BEGIN UPDATE service SET enrolment_changes = enrolment_changes + 1; END;
CREATE TRIGGER gateway_rekeyed AFTER UPDATE OF secret ON gateways
BEGIN UPDATE service SET enrolment_changes = enrolment_changes + 1; END;

-- Why messages of a gateway are missing here, or may be. store/losses.c lists the causes.
CREATE TABLE losses (
    gateway TEXT NOT NULL,             -- as the request named it, so perhaps not one that exists
    cause TEXT NOT NULL,
    is_certain INTEGER NOT NULL,       -- nobody but that gateway or the ward can have caused it
    is_open INTEGER NOT NULL,
    first_s INTEGER NOT NULL,          -- since it was last opened
    last_s INTEGER NOT NULL,
    detail TEXT NOT NULL,              -- in the ward's own words
    address TEXT NOT NULL,
    notified_s INTEGER NOT NULL DEFAULT 0,
    sequence INTEGER NOT NULL,         -- the greatest of the messages that are missing, or 0
    PRIMARY KEY (gateway, cause)
) WITHOUT ROWID;

CREATE INDEX losses_open ON losses (cause, last_s) WHERE is_open;

CREATE TRIGGER loss_added AFTER INSERT ON losses WHEN new.is_certain BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person IN (SELECT person FROM stretches WHERE gateway = new.gateway);
END;

CREATE TRIGGER loss_changed AFTER UPDATE OF is_open ON losses WHEN new.is_certain BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person IN (SELECT person FROM stretches WHERE gateway = new.gateway);
END;

-- Of the requests that are still in time, or will come to be.
CREATE TABLE signatures (
    signed_s INTEGER,
    signature TEXT,
    PRIMARY KEY (signed_s, signature)
) WITHOUT ROWID;

-- An older request that is beyond either mark cannot be a replay.
CREATE TABLE gateway_marks (
    gateway TEXT PRIMARY KEY,
    signed_s INTEGER NOT NULL DEFAULT 0,  -- the greatest time that it has signed with
    sequence INTEGER NOT NULL DEFAULT 0   -- the greatest of its messages that were taken
) WITHOUT ROWID;

-- No old request passes with a new secret, and a new card knows nothing of the old one's clock.
CREATE TRIGGER marks_outdated AFTER UPDATE OF secret ON gateways WHEN new.secret IS NOT old.secret
BEGIN DELETE FROM gateway_marks WHERE gateway = new.id; END;

-- A signature could be five minutes ahead, and a sequence counts thousands of a second.
INSERT INTO gateway_marks
SELECT id, heard_s + 300, (heard_s + 301) * 1000 FROM gateways WHERE heard_s NOT NULL;

-- What staff have searched for, so that an address need not hold it. It goes with the session.
CREATE TABLE searches (
    id TEXT NOT NULL,
    session TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
    words TEXT NOT NULL,
    UNIQUE (session, words)
);
