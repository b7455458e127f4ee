-- The secret that an account shares with its authenticator app, for codes by RFC 6238.
CREATE TABLE second_factors (
    account TEXT PRIMARY KEY COLLATE NOCASE REFERENCES accounts ON DELETE CASCADE,
    secret TEXT NOT NULL,                 -- in base32
    offered_to TEXT,                      -- a session's token, until a code shows that the app has it
    used_step INTEGER NOT NULL DEFAULT 0  -- of the last code that was taken, so that it works once
);
