-- What is still to be passed on. Each channel sends its oldest first.
CREATE TABLE notifications (
    serial INTEGER PRIMARY KEY,
    channel TEXT NOT NULL,      -- 'webhook', 'mail_nurses' or 'mail_technicians'
    time_s INTEGER NOT NULL,
    body TEXT NOT NULL,         -- JSON
    failures INTEGER DEFAULT 0,
    retry_s INTEGER DEFAULT 0   -- no attempt is made before this time
);
