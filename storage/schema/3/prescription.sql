-- Each change to a part of the patient's own prescription, which overrides the config's.
-- base/settings/prescription.c has the parts. The rate limits are in `limits` and `verdicts`.
CREATE TABLE prescribed (
    part TEXT NOT NULL,
    since_s INTEGER NOT NULL,
    value REAL, -- NULL leaves it to the config again
    PRIMARY KEY (part, since_s)
) STRICT, WITHOUT ROWID;
