-- The patient, and what people did.

-- Whose record this is. It has one row, as has every table with the column `one`.
CREATE TABLE patient (
    one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),
    epoch TEXT NOT NULL,
    identifier TEXT NOT NULL,
    baseline_from_s INTEGER NOT NULL,
    acknowledged_s INTEGER NOT NULL,
    trusted_boot TEXT NOT NULL,
    trusted_offset_s REAL
) STRICT, WITHOUT ROWID;

-- What people asked for, such as an acknowledgement or a new baseline.
CREATE TABLE actions (
    time_s INTEGER NOT NULL,
    kind TEXT NOT NULL,
    by_whom TEXT NOT NULL,
    note TEXT NOT NULL
) STRICT;
