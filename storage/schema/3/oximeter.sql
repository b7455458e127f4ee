-- The patient's Bluetooth oximeter: one row while one is paired.
CREATE TABLE oximeter (
  address TEXT PRIMARY KEY,
  flat_percent REAL,         -- its battery's level, while that counts as flat
  worn_s INTEGER NOT NULL,   -- its last valid reading, to within an hour; 0 if there was none
  worn_days INTEGER NOT NULL -- bit N is set if it was worn N days before that
) STRICT, WITHOUT ROWID;
