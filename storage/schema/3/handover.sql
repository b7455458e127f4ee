-- What a receiver gave of the patient's past, so that it can be taken back.

-- The receiver's name for the patient whose past it was.
CREATE TABLE given_record (
    one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),
    record TEXT NOT NULL,
    usual_break_h REAL -- as their earlier gateway had learnt it
) STRICT, WITHOUT ROWID;

-- Each value in `slots` and `slot_values` that this gateway did not measure.
CREATE TABLE given_values (
    number INTEGER NOT NULL,
    field TEXT NOT NULL, -- 'rate', 'hours', or a signal's key
    PRIMARY KEY (number, field)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER forget_given_values AFTER DELETE ON slots
BEGIN
    DELETE FROM given_values WHERE number = old.number;
END;
