-- The codes with which gateways join. One that was used is kept for a repeat of the same request.
CREATE TABLE join_codes (
    digest TEXT PRIMARY KEY,
    gateway TEXT NOT NULL,       -- the id that it gives
    expires_s INTEGER NOT NULL,
    is_used INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;
