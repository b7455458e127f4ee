-- Messages, and their delivery.

-- Each message once, with its JSON in `body`.
CREATE TABLE messages (
    serial INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    time_s INTEGER NOT NULL,
    type TEXT NOT NULL,
    topic TEXT NOT NULL,
    sentence TEXT NOT NULL,
    body TEXT NOT NULL
) STRICT;

-- How far each message has come on its way to each receiver.
CREATE TABLE outbox (
    receiver TEXT NOT NULL,
    serial INTEGER NOT NULL,
    state TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    attempted_s INTEGER,
    due_s INTEGER NOT NULL,
    cause TEXT NOT NULL,
    PRIMARY KEY (serial, receiver)
) STRICT, WITHOUT ROWID;
