-- Breaks in use, and the gateway's power.

ALTER TABLE use_spell ADD level INTEGER NOT NULL DEFAULT 1;
ALTER TABLE use_spell ADD is_stopped INTEGER NOT NULL DEFAULT 0;

-- When the gateway last ran and last saw breathing.
CREATE TABLE presence (
    one INT PRIMARY KEY DEFAULT 1 CHECK (one = 1),
    began_s INTEGER NOT NULL,
    resumed_s INTEGER NOT NULL,
    running_s INTEGER NOT NULL,
    breathing_s INTEGER NOT NULL,
    machine TEXT NOT NULL,
    notice_since_s INTEGER NOT NULL,
    notice_ended_s INTEGER NOT NULL,
    notice_epoch TEXT NOT NULL,
    usual_break_h REAL,
    break_limit_h REAL,
    power_is_shared INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Breaks in use, and outages of the gateway.
CREATE TABLE gaps (
    kind TEXT NOT NULL,
    start_s INTEGER NOT NULL,
    end_s INTEGER NOT NULL,
    PRIMARY KEY (kind, start_s)
) STRICT, WITHOUT ROWID;
