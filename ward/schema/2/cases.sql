-- A concern is the gateway's account, and a case is the nurses'. A recovery ends the concern and
-- never the case. The rows of a record that was joined to another stay with it.

CREATE TABLE cases (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    opened_s INTEGER NOT NULL,
    owner TEXT COLLATE NOCASE REFERENCES accounts ON DELETE SET NULL,

    -- store/cases.c works these out from the alerts and entries, so that an entry can be struck.
    due_s INTEGER NOT NULL,
    is_unreached INTEGER NOT NULL DEFAULT 0,  -- the last attempt since it fell due had no answer
    handed_s INTEGER,                         -- the newest entry's time, if it is a handover
    closed_s INTEGER,
    outcome TEXT,                             -- a key of ward/contact.c

    tellings INTEGER NOT NULL DEFAULT 0,      -- how often the nurses were told that it waits
    told_s INTEGER NOT NULL DEFAULT 0,
    was_told_in_part INTEGER NOT NULL DEFAULT 0  -- the address for escalations was down then
);

CREATE INDEX cases_of_person ON cases (person);
CREATE INDEX cases_of_owner ON cases (owner);
CREATE INDEX cases_open ON cases (due_s) WHERE closed_s IS NULL;

-- A row for each level of each clinical concern.
CREATE TABLE case_alerts (
    case_id INTEGER NOT NULL REFERENCES cases ON DELETE CASCADE,
    stretch INTEGER NOT NULL REFERENCES stretches ON DELETE CASCADE,
    concern TEXT NOT NULL,
    level INTEGER NOT NULL,
    is_escalation INTEGER NOT NULL,           -- of an alert that has a row already
    title TEXT NOT NULL,
    list_group TEXT NOT NULL,
    raised_s INTEGER NOT NULL,                -- by the gateway
    after_entry INTEGER NOT NULL,             -- the serial of the case's newest entry then, or 0
    seen_s INTEGER,
    seen_by TEXT,
    is_urgent INTEGER NOT NULL                -- as the concern is
);

CREATE INDEX alerts_of_case ON case_alerts (case_id);
CREATE INDEX alerts_of_stretch ON case_alerts (stretch, concern);
CREATE INDEX alerts_by_time ON case_alerts (raised_s);

-- What nurses recorded. An entry is never changed, except to be struck out.
CREATE TABLE case_entries (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    person INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    case_id INTEGER REFERENCES cases ON DELETE CASCADE,  -- NULL for a note with no case
    command INTEGER REFERENCES commands ON DELETE SET NULL,  -- that was made with it
    time_s INTEGER NOT NULL,
    who TEXT NOT NULL,                        -- empty for the ward's own
    type TEXT NOT NULL,                       -- a key of ward/contact.c, as are means and outcome
    means TEXT,
    note TEXT,
    minutes REAL,
    spo2_percent REAL,                        -- these three as the patient read them out
    pulse_bpm REAL,
    flow_l_min REAL,
    outcome TEXT,
    next_s INTEGER,                           -- a follow-up; with an outcome or no case, a review
    is_review_waiting INTEGER NOT NULL DEFAULT 0,
    owner TEXT,                               -- who was given the case
    struck_s INTEGER,
    struck_by TEXT,
    struck_reason TEXT
);

CREATE INDEX entries_of_person ON case_entries (person, time_s);
CREATE INDEX entries_of_case ON case_entries (case_id);
CREATE INDEX entries_of_command ON case_entries (command) WHERE command NOT NULL;
CREATE INDEX reviews_waiting ON case_entries (next_s) WHERE is_review_waiting;

CREATE VIEW standing_entries AS SELECT * FROM case_entries WHERE struck_s IS NULL;

-- It leaves out the alerts of a gateway that turned out to be someone else's.
CREATE VIEW person_alerts AS
SELECT s.person, s.is_test_data, a.rowid AS serial, a.*, c.closed_s, c.outcome
FROM case_alerts a
JOIN stretches s ON s.id = a.stretch
JOIN cases c ON c.id = a.case_id
JOIN people p ON p.id = c.person AND ifnull(p.joined_to, p.id) = s.person;

-- Format 1 kept no cases, so an audit can say nothing of the time before this. One row.
CREATE TABLE cases_began (time_s INTEGER NOT NULL);
INSERT INTO cases_began SELECT iif(EXISTS (SELECT 1 FROM people), unixepoch(), 0);

-- What does not wait for service hours: alerts, and whatever says that the patient is getting the
-- wrong oxygen or none, or that an alert has been lost.
ALTER TABLE concerns ADD is_urgent INTEGER AS (
    list_group NOT IN ('equipment', 'use', 'watch', 'overdue') OR kind IN (
        'flow_high', 'flow_low', 'tube_blocked', 'low_purity', 'device_alarm', 'alert_undelivered'));

-- Whatever can make a concern need a case has cases_gather() look at it again.

ALTER TABLE concerns ADD is_gathered INTEGER NOT NULL DEFAULT 0;
-- Of format 1's, these need none. Taking a patient off the list was the outcome of what was seen.
UPDATE concerns SET is_gathered = (has_ended AND NOT (is_alert AND seen_level < level))
    OR (seen_level >= level AND stretch IN (SELECT stretch FROM people WHERE discharged_s NOT NULL));
CREATE INDEX concerns_to_gather ON concerns (stretch) WHERE is_gathered = 0;

CREATE TRIGGER concern_renewed AFTER UPDATE OF level, has_ended, seen_level ON concerns
WHEN new.level > old.level OR new.has_ended < old.has_ended OR new.seen_level < old.seen_level BEGIN
    UPDATE concerns SET is_gathered = 0 WHERE stretch = new.stretch AND id = new.id;
END;

CREATE TRIGGER stretch_moved AFTER UPDATE OF person ON stretches WHEN new.person <> old.person BEGIN
    UPDATE concerns SET is_gathered = 0
    WHERE stretch = new.id AND (NOT has_ended OR (is_alert AND seen_level < level));
END;

CREATE TRIGGER pause_over AFTER UPDATE OF state ON pauses WHEN new.state = 'ended' BEGIN
    UPDATE concerns SET is_gathered = 0
    WHERE NOT has_ended AND stretch IN (SELECT id FROM stretches WHERE person = new.person);
END;

CREATE TRIGGER pause_dropped AFTER DELETE ON pauses BEGIN
    UPDATE concerns SET is_gathered = 0
    WHERE NOT has_ended AND stretch IN (SELECT id FROM stretches WHERE person = old.person);
END;

-- For some days after a pause, what it excuses depends on how far the gateway's messages have got.
CREATE TRIGGER stretch_went_on AFTER UPDATE OF last_s ON stretches WHEN new.last_s > old.last_s BEGIN
    UPDATE concerns SET is_gathered = 0
    WHERE stretch = new.id AND has_ended = 0 AND list_group = 'use' AND notified_level < level;
END;

-- Every alert and entry changes its case, or has none and changes nothing on the list.
CREATE TRIGGER case_changed AFTER UPDATE OF owner, due_s ON cases BEGIN
    UPDATE list_rows SET holds_until_s = 0
    WHERE person = (SELECT ifnull(joined_to, id) FROM people WHERE id = new.person);
END;
