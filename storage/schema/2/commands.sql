-- Delivery and commands.

ALTER TABLE outbox ADD entries_sent INTEGER NOT NULL DEFAULT 0;

-- The nurses' commands that have been answered, so that none is carried out twice.
CREATE TABLE commands (
    id TEXT PRIMARY KEY,
    time_s INTEGER NOT NULL,
    result TEXT NOT NULL
) STRICT, WITHOUT ROWID;
