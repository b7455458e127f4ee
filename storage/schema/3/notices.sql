-- The notices that are open, one of each kind. model/notice.c has the kinds.
CREATE TABLE notices (
  kind TEXT PRIMARY KEY,
  topic TEXT NOT NULL,
  id TEXT NOT NULL,
  level INTEGER NOT NULL,
  since_s INTEGER NOT NULL, -- 0 if only the date is known
  since TEXT NOT NULL,      -- that date
  told_s INTEGER NOT NULL,
  sentence TEXT NOT NULL,
  remedy TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- Format 2 kept each kind in a place of its own, with an epoch from which its id derives.
WITH
  opened (kind, type, name, level, since_s, since) AS (
    SELECT iif(kind = 'low', 'low_rate', 'raised_rate'),
      iif(kind = 'low', 'low_rate_alert.', 'breathing_alert.'),
      (SELECT nullif(episode_epoch, '') FROM patient) || '/episode/' || number, level, 0, since
    FROM episodes WHERE open
    UNION ALL
    SELECT 'use', 'use_notice.',
      (SELECT nullif(notice_epoch, '') FROM patient) || '/use/' || (unixepoch(since) / 86400),
      level, 0, since
    FROM use_spell WHERE open
    UNION ALL
    SELECT 'no_breathing', 'no_breathing.', notice_epoch || '/no_breathing/' || notice_since_s,
      1, notice_since_s, '1970-01-01'
    FROM presence WHERE notice_since_s
    UNION ALL
    SELECT 'undated_rate', 'undated_rise', NULL, 1, NULL, '1970-01-01'
    FROM patient WHERE has_undated_alert
  )
INSERT OR REPLACE INTO notices
SELECT o.kind, 'clinical',
  -- Where damage has taken the epoch, the notice's last message still has the id.
  coalesce(uuid_named(o.name), m.body ->> '$.data.episode.id', m.body ->> '$.data.notice.id', m.id,
    uuid_named(hex(randomblob(16)))),
  o.level, coalesce(o.since_s, m.time_s, 0), o.since,
  coalesce(m.time_s, nullif(o.since_s, 0), unixepoch(o.since), 0),
  coalesce(m.sentence, 'What was first said of this is no longer stored.'), ''
FROM opened o LEFT JOIN messages m
  ON m.serial = (SELECT max(serial) FROM messages WHERE instr(type, o.type) = 1 AND json_valid(body));

INSERT INTO notices
SELECT code, 'technical', uuid_named(epoch || '/fault/' || code || '/' || since_s), 1, since_s,
  '1970-01-01', since_s, sentence, remedy
FROM faults;

DROP TABLE faults;
CREATE VIEW faults AS
SELECT kind AS code, sentence, remedy, since_s FROM notices WHERE topic = 'technical';

ALTER TABLE patient DROP episode_epoch;
ALTER TABLE patient DROP notice_epoch;
ALTER TABLE patient DROP has_undated_alert;
ALTER TABLE presence DROP notice_epoch;
