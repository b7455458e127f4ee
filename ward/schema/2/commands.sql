CREATE INDEX commands_failed ON commands (patient, time_s) WHERE state IN ('refused', 'expired');

-- The commands of the last week that were not applied, and have not been sent again.
CREATE VIEW failed_commands AS
SELECT c.*
FROM commands c INDEXED BY commands_failed
WHERE state IN ('refused', 'expired') AND time_s > unixepoch('now', '-7 days')
AND NOT EXISTS (
    SELECT 1 FROM commands WHERE patient = c.patient AND type = c.type AND serial > c.serial);
