-- The forms of the last day that were acted on. See web/repeats.h.
CREATE TABLE sent_forms (
    digest TEXT PRIMARY KEY,
    time_s INTEGER NOT NULL,
    location TEXT NOT NULL  -- where the answer led
) WITHOUT ROWID;

CREATE INDEX sent_forms_by_time ON sent_forms (time_s);
