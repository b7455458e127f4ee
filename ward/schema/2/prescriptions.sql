-- Each change to a part of a person's prescription. base/settings/prescription.c has the parts.
CREATE TABLE prescription_changes (
    serial INTEGER PRIMARY KEY,
    -- A nurse's change is the person's. One made at a gateway goes where its stretch goes.
    person INTEGER REFERENCES people ON DELETE CASCADE,
    stretch INTEGER REFERENCES stretches ON DELETE CASCADE,
    part TEXT NOT NULL,
    value REAL,                  -- NULL leaves it to the gateway again
    from_day INTEGER NOT NULL,
    rank_day INTEGER NOT NULL,   -- that day, or the day of entry if that is later
    who TEXT NOT NULL
);

CREATE INDEX changes_of_person ON prescription_changes (person);
CREATE INDEX changes_of_stretch ON prescription_changes (stretch);

-- Of the changes that have begun by a day, that with the greatest rank_day and serial holds.
CREATE VIEW person_prescriptions AS
SELECT p.id AS owner, c.* FROM people p JOIN prescription_changes c ON c.person = p.id
UNION ALL
SELECT p.joined_to, c.* FROM people p JOIN prescription_changes c ON c.person = p.id
UNION ALL
SELECT s.person, c.* FROM stretches s JOIN prescription_changes c ON c.stretch = s.id;

-- What the gateway last said is in force, as JSON. NULL from releases that do not say.
ALTER TABLE latest ADD prescription TEXT;
-- From a restore of the ward until the gateway next says that: the backup's last change.
ALTER TABLE latest ADD restored_serial INTEGER;

-- The hours of use that the gateway went by in each slot.
CREATE TABLE slot_hours (
    stretch INTEGER NOT NULL,
    number INTEGER NOT NULL,
    prescribed_h REAL NOT NULL,
    is_default INTEGER,          -- NULL from releases that do not say
    PRIMARY KEY (stretch, number),
    FOREIGN KEY (stretch, number) REFERENCES slots ON DELETE CASCADE
) WITHOUT ROWID;

-- The types of command that it takes, as a JSON list. NULL from releases that do not say.
ALTER TABLE gateways ADD commands TEXT;
-- How many answers with commands it has had since it last showed that it reads them.
ALTER TABLE gateways ADD unheeded_answers INTEGER NOT NULL DEFAULT 0;

-- Format 1 knew only the present hours.
INSERT INTO slot_hours (stretch, number, prescribed_h)
SELECT stretch, number, prescribed_h FROM latest JOIN slots USING (stretch)
WHERE prescribed_h NOT NULL;

-- Limits that a person had set, and then those that were still on their way.
INSERT INTO prescription_changes (stretch, part, value, from_day, rank_day, who)
SELECT stretch, key, value, time_s / 86400, time_s / 86400, who
FROM latest
JOIN (SELECT stretch, max(time_s) AS time_s, ifnull(who, '') AS who FROM events
    WHERE type = 'action.limits' GROUP BY stretch) USING (stretch),
    json_each(json_object('low_limit_bpm', low_limit_bpm, 'high_limit_bpm', high_limit_bpm))
WHERE value NOT NULL;

INSERT INTO prescription_changes (person, part, value, from_day, rank_day, who)
SELECT person, iif(key = 'low_bpm', 'low_limit_bpm', 'high_limit_bpm'), value, time_s / 86400,
    unixepoch() / 86400, who
FROM commands c, json_each(body, '$.limits')
WHERE c.type = 'set_limits' AND state = 'pending' ORDER BY serial;
