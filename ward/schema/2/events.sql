-- The gateway's messages, for the patient's history. Summaries and PAP reports are not among them.
CREATE TABLE events (
    stretch INTEGER NOT NULL REFERENCES stretches ON DELETE CASCADE,
    id TEXT NOT NULL,    -- the message's
    stamp TEXT NOT NULL,
    time_s INTEGER NOT NULL,
    type TEXT NOT NULL,
    topic TEXT NOT NULL,
    sentence TEXT NOT NULL,

    -- Of a message about a concern.
    stage TEXT CHECK (stage IN ('opened', 'escalated', 'ended')),
    title TEXT,
    list_group TEXT,
    concern TEXT,        -- its id, unless the message ends it
    alert_slot INTEGER,  -- the number of the slot that opened it or made it worse, or 0

    -- Of an action at the gateway.
    who TEXT,
    note TEXT,
    PRIMARY KEY (stretch, id)
) WITHOUT ROWID;
