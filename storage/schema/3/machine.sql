-- The standard deviation of a turn's length, as a share of it. 0 or NULL is clock time.
ALTER TABLE tubing ADD COLUMN jitter REAL;
