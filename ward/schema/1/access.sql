-- Who may sign in or send, and what they did.

CREATE TABLE accounts (
    name TEXT PRIMARY KEY COLLATE NOCASE,
    role TEXT NOT NULL,
    hash TEXT NOT NULL
);

CREATE TABLE sessions (
    digest TEXT PRIMARY KEY,
    account TEXT NOT NULL COLLATE NOCASE REFERENCES accounts ON DELETE CASCADE,
    csrf TEXT NOT NULL,
    expires_s INTEGER NOT NULL
);

CREATE TABLE failed_sign_ins (
    time_s INTEGER,
    name_digest TEXT,
    address TEXT
);

CREATE TABLE audit (
    time_s INTEGER,
    who TEXT,
    address TEXT,
    what TEXT,
    patient INTEGER,
    detail TEXT
);

CREATE INDEX audit_by_time ON audit (time_s);

-- A revoked gateway has no secret. `patient` is the record that it now keeps.
CREATE TABLE gateways (
    id TEXT PRIMARY KEY,
    secret TEXT,
    enrolled_s INTEGER,
    heard_s INTEGER,
    patient INTEGER REFERENCES patients ON DELETE SET NULL
) WITHOUT ROWID;

CREATE TABLE notifications (
    serial INTEGER PRIMARY KEY,
    channel INTEGER,
    time_s INTEGER,
    body TEXT,
    failures INTEGER DEFAULT 0,
    retry_s INTEGER DEFAULT 0
);
