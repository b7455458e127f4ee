-- All that the list needs to count, order and search people, so that it reads one index and no
-- history. store/listing.c works a row out again when its time has passed.
CREATE TABLE list_rows (
    person INTEGER PRIMARY KEY REFERENCES people ON DELETE CASCADE,
    holds_until_s INTEGER NOT NULL DEFAULT 0,

    -- The order. Each decides only between rows that are equal in those before it.
    first_group INTEGER,  -- of enum list_group; NULL for a record that was joined to another
    is_unseen INTEGER,
    is_due INTEGER,       -- of the case
    rank INTEGER,         -- of the most urgent breathing alert
    level INTEGER,        -- of that alert
    change_band INTEGER,  -- change_share in coarse steps, within which waiting decides
    waiting_s INTEGER,    -- since when the case or the gateway is due
    change_share REAL,    -- how far the newest rate is from usual
    sort_name TEXT,

    owner TEXT,           -- of the open case
    words TEXT,           -- what a search looks in, folded

    has_fault INTEGER,    -- for the technicians' list
    is_overdue INTEGER,   -- for the ward's health: even if a worse finding comes first

    -- To find duplicates by. ward/person.h makes them.
    name_key TEXT,
    identifier_key TEXT
);

CREATE INDEX list_in_order ON list_rows (
    first_group, is_unseen DESC, is_due DESC, rank, level DESC, change_band DESC, waiting_s,
    change_share DESC, sort_name, person, owner, words);
CREATE INDEX list_by_time ON list_rows (holds_until_s);
CREATE INDEX list_overdue ON list_rows (person) WHERE is_overdue;
CREATE INDEX list_by_name ON list_rows (name_key);
CREATE INDEX list_by_identifier ON list_rows (identifier_key);

CREATE TRIGGER person_added AFTER INSERT ON people BEGIN
    INSERT INTO list_rows (person) VALUES (new.id);
END;

-- Whatever can change a finding ends the row's time. Every message changes its stretch.

CREATE TRIGGER person_changed AFTER UPDATE ON people BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person = new.id;
END;

CREATE TRIGGER stretch_changed AFTER UPDATE ON stretches BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person IN (old.person, new.person);
END;

CREATE TRIGGER concern_added AFTER INSERT ON concerns BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person = (SELECT person FROM stretches WHERE id = new.stretch);
END;

CREATE TRIGGER concern_changed AFTER UPDATE ON concerns BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person = (SELECT person FROM stretches WHERE id = new.stretch);
END;

CREATE TRIGGER command_added AFTER INSERT ON commands BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person = new.person;
END;

CREATE TRIGGER command_changed AFTER UPDATE ON commands BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person = (SELECT person FROM stretches WHERE id = new.stretch);
END;

CREATE TRIGGER pause_added AFTER INSERT ON pauses BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person = new.person;
END;

CREATE TRIGGER pause_changed AFTER UPDATE ON pauses BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person = new.person;
END;

CREATE TRIGGER gateway_changed AFTER UPDATE ON gateways
WHEN (old.secret, old.stretch, old.awaited_by, old.has_spoken)
    IS NOT (new.secret, new.stretch, new.awaited_by, new.has_spoken) BEGIN
    UPDATE list_rows SET holds_until_s = 0 WHERE person IN (
        SELECT person FROM stretches WHERE id IN (old.stretch, new.stretch)
        UNION VALUES (old.awaited_by), (new.awaited_by));
END;
