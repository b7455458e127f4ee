-- What nurses did, and with an empty `who` what the ward did by itself. The body is what the gateway
-- is sent, and is dropped when its result has come.
CREATE TABLE commands (
    serial INTEGER PRIMARY KEY,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    stretch INTEGER REFERENCES stretches ON DELETE SET NULL,  -- the person's at the time
    id TEXT UNIQUE,
    type TEXT,
    time_s INTEGER,
    who TEXT,
    sentence TEXT,  -- the ward's own words for it
    note TEXT,      -- the nurse's
    body TEXT,
    state TEXT,
    result_s INTEGER,
    result TEXT
);

CREATE INDEX commands_of_person ON commands (person);
CREATE INDEX commands_of_stretch ON commands (stretch);
CREATE INDEX commands_pending ON commands (stretch) WHERE state = 'pending';

-- The commands of the last week that were not applied, and have not been sent again.
CREATE VIEW failed_commands AS
SELECT c.*
FROM commands c
WHERE state IN ('refused', 'expired') AND time_s > unixepoch('now', '-7 days')
AND NOT EXISTS (
    SELECT 1 FROM commands WHERE stretch = c.stretch AND type = c.type AND serial > c.serial);
