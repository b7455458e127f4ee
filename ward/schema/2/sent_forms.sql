-- The forms of the last week that were acted on. See web/repeats.h.
CREATE TABLE sent_forms (
    digest TEXT PRIMARY KEY,
    once_digest TEXT NOT NULL,
    time_s INTEGER NOT NULL,
    location TEXT NOT NULL  -- where the answer led; empty if it was a page
) WITHOUT ROWID;

CREATE INDEX sent_forms_by_once ON sent_forms (once_digest);
CREATE INDEX sent_forms_by_time ON sent_forms (time_s);
