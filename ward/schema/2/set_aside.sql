-- The tables that format 2 replaces are set aside here, and carry_over.sql fills the new ones.

DROP VIEW missed_alerts;
DROP VIEW open_concerns;

CREATE TABLE old_sequence AS SELECT * FROM sqlite_sequence WHERE name = 'patients';
CREATE TABLE old_patients AS SELECT * FROM patients;
CREATE TABLE old_concerns AS SELECT * FROM concerns;
CREATE TABLE old_events AS SELECT * FROM events;
CREATE TABLE old_notifications AS SELECT * FROM notifications;

DROP TABLE patients;
DROP TABLE concerns;
DROP TABLE events;
DROP TABLE notifications;
