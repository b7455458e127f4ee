-- Whose data these are, and what ids derive from.

ALTER TABLE patient ADD system TEXT NOT NULL DEFAULT '';
ALTER TABLE patient ADD label TEXT NOT NULL DEFAULT '';
ALTER TABLE patient ADD source TEXT NOT NULL DEFAULT 'unknown';
ALTER TABLE patient ADD sequence INTEGER NOT NULL DEFAULT 0;
ALTER TABLE patient ADD rewinds INTEGER NOT NULL DEFAULT 0;
ALTER TABLE patient ADD episode_epoch TEXT NOT NULL DEFAULT '';
ALTER TABLE patient ADD notice_epoch TEXT NOT NULL DEFAULT '';
ALTER TABLE patient ADD has_undated_alert INTEGER NOT NULL DEFAULT 0;
ALTER TABLE faults ADD epoch TEXT NOT NULL DEFAULT '';
UPDATE patient SET episode_epoch = epoch, notice_epoch = epoch;
UPDATE faults SET epoch = coalesce((SELECT epoch FROM patient), '');
