-- A row for each signal of model/signal.c that is known in a slot.
CREATE TABLE slot_values (
    stretch INTEGER NOT NULL,
    number INTEGER NOT NULL,
    signal TEXT NOT NULL,
    value REAL NOT NULL,
    PRIMARY KEY (stretch, number, signal),
    FOREIGN KEY (stretch, number) REFERENCES slots ON DELETE CASCADE
) WITHOUT ROWID;

-- Format 1 kept unknown alarm bits as 0, so only bits that were set are known.
INSERT INTO slot_values
SELECT * FROM (
    SELECT stretch, number, 'heart_rate_bpm', heart_rate_bpm AS value FROM slots
    UNION ALL SELECT stretch, number, 'flow_l_min', flow_l_min FROM slots
    UNION ALL SELECT stretch, number, 'purity_percent', purity_percent FROM slots
    UNION ALL SELECT stretch, number, 'lowest_purity_percent', lowest_purity_percent FROM slots
    UNION ALL SELECT stretch, number, 'alarm_bits', nullif(alarm_bits, 0) FROM slots
) WHERE value NOT NULL;

ALTER TABLE slots DROP heart_rate_bpm;
ALTER TABLE slots DROP flow_l_min;
ALTER TABLE slots DROP purity_percent;
ALTER TABLE slots DROP lowest_purity_percent;
ALTER TABLE slots DROP alarm_bits;
