-- The signals of model/signal.c, by their keys.

-- A row for each signal that is known in a slot, the open one too. The columns of `slots` and
-- `open_slot` that have a signal's name are filled from the same values, and are not read.
CREATE TABLE slot_values (
    number INTEGER NOT NULL,
    signal TEXT NOT NULL,
    value REAL NOT NULL,
    readings INTEGER, -- how many it sums up; NULL if that is not known
    PRIMARY KEY (number, signal)
) STRICT, WITHOUT ROWID;

-- The open slot's readings of the signals that it sums up by a median.
CREATE TABLE open_readings (
    time_s REAL NOT NULL,
    signal TEXT NOT NULL,
    value REAL NOT NULL,
    PRIMARY KEY (time_s, signal)
) STRICT, WITHOUT ROWID;

INSERT INTO slot_values (number, signal, value)
SELECT * FROM (
    SELECT number, 'heart_rate_bpm', heart_rate_bpm AS value FROM slots
    UNION ALL SELECT number, 'flow_l_min', flow_l_min FROM slots
    UNION ALL SELECT number, 'purity_percent', purity_percent FROM slots
    UNION ALL SELECT number, 'lowest_purity_percent', lowest_purity_percent FROM slots
    UNION ALL SELECT number, 'running_h', running_h FROM slots
    UNION ALL SELECT number, 'alarm_bits', alarm_bits FROM slots
) WHERE value NOT NULL;

REPLACE INTO slot_values
SELECT * FROM (
    SELECT number, 'flow_l_min', flow_l_min AS value, flow_readings FROM open_slot
    UNION ALL SELECT number, 'purity_percent', purity_percent, purity_readings FROM open_slot
    UNION ALL SELECT number, 'lowest_purity_percent', lowest_purity_percent, 1 FROM open_slot
    UNION ALL SELECT number, 'running_h', running_h, 1 FROM open_slot
    UNION ALL SELECT number, 'alarm_bits', alarm_bits, 1 FROM open_slot
) WHERE value NOT NULL;

REPLACE INTO open_readings
SELECT start_s, 'heart_rate_bpm', heart_rate_bpm FROM (
    SELECT start_s, heart_rate_bpm FROM phases
    UNION ALL SELECT start_s, heart_rate_bpm FROM open_rates
) WHERE heart_rate_bpm NOT NULL AND start_s >= (SELECT start_s FROM open_slot);

DELETE FROM open_rates WHERE rate_bpm IS NULL;
ALTER TABLE open_rates DROP heart_rate_bpm;
