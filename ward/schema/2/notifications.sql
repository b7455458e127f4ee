-- What is still to be passed on: a row for each recipient of each notification.
CREATE TABLE notifications (
    serial INTEGER PRIMARY KEY,
    channel TEXT NOT NULL,               -- a name from notify/channel.c
    recipient TEXT,                      -- NULL from format 1, until the ward has started
    audience TEXT NOT NULL DEFAULT '[]', -- JSON: the channel's recipients when it was queued
    time_s INTEGER NOT NULL,
    failures INTEGER DEFAULT 0,
    cause TEXT,                          -- of the last failure
    retry_s INTEGER DEFAULT 0,           -- its recipient is sent nothing before this time
    body TEXT NOT NULL                   -- JSON
);

CREATE INDEX notifications_resting ON notifications (retry_s);

-- What a recipient refused for good. It is not sent again.
CREATE TABLE refused_notifications (
    channel TEXT NOT NULL,
    recipient TEXT NOT NULL,
    time_s INTEGER NOT NULL,
    cause TEXT NOT NULL,
    is_latest INTEGER NOT NULL,          -- nothing has been taken or refused there since
    warn_until_s INTEGER NOT NULL,       -- the pages tell of it until then, even if it is not
    body TEXT NOT NULL
);
