-- Fills the tables of format 2 from those that set_aside.sql kept.

INSERT INTO sqlite_sequence SELECT 'people', seq FROM old_sequence;

-- Each record becomes a person at the same address, with one stretch of the same number.
INSERT INTO people (id, name, identifier, stretch, seen_s, seen_by, is_end_seen, discharged_s)
SELECT id, label, identifier, id, seen_s, seen_by, is_end_seen, iif(is_removed, seen_s, NULL)
FROM old_patients;

INSERT INTO stretches (
    id, person, gateway, monitoring_id, identifier, label, version, is_test_data, first_s, last_s,
    dated_sequence, misdated_sequence, due_s, overdue_notified_s)
SELECT
    id, id, gateway, monitoring_id, identifier, label, version, is_test_data, first_s, last_s,
    dated_sequence, misdated_sequence, due_s, overdue_notified_s
FROM old_patients;

UPDATE gateways SET
    has_spoken = ifnull(heard_s >= enrolled_s, false),
    version = (SELECT version FROM stretches WHERE id = stretch);

INSERT INTO commands (
    serial, person, stretch, id, type, time_s, who, note, body, state, result_s, result, sentence)
SELECT
    serial, patient, patient, id, type, time_s, who, note, body, state, result_s, result,
    iif(high_bpm IS NULL, NULL,
        format('Low rate limit: %g/min. High rate limit: %g/min.', low_bpm, high_bpm))
FROM old_commands;

INSERT INTO latest (
    stretch, status_code, status_tone, status_headline, status_sentence, status_until_s, summary,
    prescribed_h, low_limit_bpm, high_limit_bpm, rate_s, change_share, setup_failure, ack_s, ack_by)
SELECT
    id, status_code, status_tone, status_headline, status_sentence, status_until_s, summary,
    prescribed_h, low_limit_bpm, high_limit_bpm, rate_s, change_share, setup_failure, ack_s, ack_by
FROM old_patients;

INSERT INTO stamps (stretch, subject, stamp)
SELECT p.id, key, value
FROM old_patients p, json_each(json_object(
    'identity', identity_stamp,
    'status', status_stamp,
    'summary', summary_stamp,
    'limits', limits_stamp,
    'rate', iif(rate_stamp = '', '', format('%011d %s', rate_s, rate_stamp)),
    'setup', setup_stamp,
    'ack', ack_stamp,
    'list of all', stable_stamp,
    'list of raised_rate', no_episode_stamp,
    'list of low_rate', no_episode_stamp,
    'list of equipment', summary_stamp))
WHERE value <> '';

-- Format 1 numbered its kinds, and did not keep a fault's code. `family` is the type of the kind's
-- messages up to the dot, and `status` is the code of the status that tells of it.
CREATE TABLE old_kinds (number, kind, title, list_group, ends_when_acknowledged, family, status);
INSERT INTO old_kinds VALUES
    (0, 'low_rate', 'Alert: low breathing rate', 'breathing', 0, 'low_rate_alert', NULL),
    (1, 'raised_rate', 'Alert: raised breathing rate', 'breathing', 0, 'breathing_alert', NULL),
    (2, 'undated_rate', 'Alert: rate at an unknown time', 'breathing', 1, 'undated_rise', NULL),
    (3, 'no_breathing', 'No breathing seen', 'no_breathing', 0, 'no_breathing', 'no_breathing'),
    (4, 'clinical_message', 'Clinical message', 'other', 1, NULL, NULL),
    (5, 'fault', 'Equipment fault', 'equipment', 0, 'technical_alert', NULL),
    (6, 'technical_message', 'Technical message', 'equipment', 1, NULL, NULL),
    (7, 'use', 'Notice on use', 'use', 0, 'use_notice', 'use_changed');

INSERT INTO concerns (
    stretch, id, kind, title, list_group, sentence, remedy, told_s, ends_when_acknowledged, level,
    has_ended, first_s, last_s, last_stamp, news_stamp, seen_level, notified_level)
SELECT
    patient, id, k.kind, title, list_group, sentence, remedy, told_s, ends_when_acknowledged, level,
    has_ended, told_s, last_s, last_stamp, news_stamp, seen_level, notified_level
FROM old_concerns c JOIN old_kinds k ON number = c.kind;

-- Stand-ins take the place of the status's own marks.
INSERT INTO concerns (
    stretch, id, kind, title, list_group, sentence, remedy, told_s, ends_when_acknowledged, first_s,
    last_s, last_stamp, news_stamp, seen_level, notified_level)
SELECT
    id, kind, kind, title, list_group, '', '', last_s, 0, last_s,
    last_s, status_stamp, '0 ' || status_stamp, is_status_seen, is_status_notified
FROM old_patients JOIN old_kinds ON status = status_code;

-- What had gone from the list in format 1 does not come back as an alert that has vanished.
UPDATE concerns SET settled_level = seen_level
WHERE (stretch, id) IN (SELECT stretch, id FROM open_concerns WHERE is_vanished);

INSERT INTO events (
    stretch, id, stamp, time_s, type, topic, sentence, stage, title, list_group, concern,
    alert_slot, who, note)
SELECT
    patient, id, stamp, time_s, type, topic, sentence,
    CASE
        WHEN family IS NULL THEN NULL
        WHEN concern IS NULL THEN 'ended'
        WHEN type LIKE '%.escalated' THEN 'escalated'
        ELSE 'opened'
    END,
    title, list_group, concern, alert_slot, who, note
FROM old_events LEFT JOIN old_kinds ON type || '.' GLOB family || '.*';

INSERT INTO notifications (serial, channel, time_s, body, failures, retry_s)
SELECT
    serial,
    CASE channel WHEN 0 THEN 'webhook' WHEN 1 THEN 'mail_nurses' ELSE 'mail_technicians' END,
    time_s, body, failures, retry_s
FROM old_notifications;

DROP TABLE old_kinds;
DROP TABLE old_sequence;
DROP TABLE old_patients;
DROP TABLE old_concerns;
DROP TABLE old_events;
DROP TABLE old_commands;
DROP TABLE old_notifications;
