-- The tables that format 2 replaces are set aside here, and carry_over.sql fills the new ones.

DROP VIEW missed_alerts;
DROP VIEW open_concerns;

CREATE TABLE old_sequence AS SELECT seq FROM sqlite_sequence WHERE name = 'patients';
CREATE TABLE old_patients AS SELECT * FROM patients;
CREATE TABLE old_concerns AS SELECT * FROM concerns;
CREATE TABLE old_events AS SELECT * FROM events;
CREATE TABLE old_commands AS SELECT * FROM commands;
CREATE TABLE old_notifications AS SELECT * FROM notifications;

-- What format 1 called a patient is a stretch. The tables that stay follow the new name.
ALTER TABLE patients RENAME TO stretches;
ALTER TABLE gateways RENAME patient TO stretch;
ALTER TABLE slots RENAME patient TO stretch;
ALTER TABLE nights RENAME patient TO stretch;
ALTER TABLE shutter_tests RENAME patient TO stretch;

DROP TABLE stretches;
DROP TABLE concerns;
DROP TABLE events;
DROP TABLE commands;
DROP TABLE notifications;
