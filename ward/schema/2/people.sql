-- Times are Unix seconds, dates are days since 1970, and an unknown value is NULL.

-- Who is cared for. A nurse admits a person, or a gateway makes one when it first speaks.
CREATE TABLE people (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- in the page's address, so never used again

    name TEXT,
    identifier TEXT,
    birth_date TEXT,                       -- 1948-03-29
    phone TEXT,
    address TEXT,
    carer TEXT,
    carer_phone TEXT,
    gp TEXT,
    gp_phone TEXT,
    note TEXT,
    -- When a nurse first saved these. Until then the name and the identifier are the gateway's.
    admitted_s INTEGER,

    stretch INTEGER REFERENCES stretches ON DELETE SET NULL,  -- the present one, or the last
    joined_to INTEGER REFERENCES people ON DELETE CASCADE,    -- the same person's other record

    seen_s INTEGER DEFAULT 0,              -- a nurse's newest acknowledgement
    seen_by TEXT,
    is_end_seen INTEGER DEFAULT 0,         -- a nurse knows that monitoring has ended
    discharged_s INTEGER,
    discharge_reason TEXT
);

CREATE INDEX people_by_stretch ON people (stretch);
CREATE INDEX people_joined ON people (joined_to) WHERE joined_to NOT NULL;

-- Days in hospital or on holiday. A person has at most one that has not ended.
CREATE TABLE pauses (
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    reason TEXT NOT NULL,
    first_day INTEGER NOT NULL,
    back_day INTEGER NOT NULL,             -- its last
    start_s INTEGER NOT NULL,
    end_s INTEGER NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('planned', 'on', 'ended'))
);

CREATE INDEX pauses_of_person ON pauses (person);
CREATE UNIQUE INDEX pauses_not_ended ON pauses (person) WHERE state <> 'ended';
