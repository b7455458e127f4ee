-- Limits, baselines and episodes.

ALTER TABLE verdicts ADD episode_kind TEXT NOT NULL DEFAULT 'high';
ALTER TABLE verdicts ADD baseline_source TEXT NOT NULL DEFAULT 'own';
ALTER TABLE verdicts ADD low_limit_bpm REAL;
ALTER TABLE verdicts ADD high_limit_bpm REAL;
ALTER TABLE verdicts ADD pooled_rise_percent REAL;
ALTER TABLE verdicts ADD pooled_c REAL;
UPDATE verdicts SET baseline_source = 'none' WHERE baseline_bpm IS NULL;
ALTER TABLE episodes ADD kind TEXT NOT NULL DEFAULT 'high';
ALTER TABLE episodes ADD eased_percent REAL;
ALTER TABLE episodes ADD limit_reported INTEGER NOT NULL DEFAULT 0;
ALTER TABLE episodes ADD rearmed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE episodes ADD fall_reported INTEGER NOT NULL DEFAULT 0;
UPDATE episodes SET eased_percent = reported_rise_percent;

-- The patient's own limits, which replace those of the config.
CREATE TABLE limits (
    one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),
    low_bpm REAL,
    high_bpm REAL
) STRICT, WITHOUT ROWID;
