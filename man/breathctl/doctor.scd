## doctor

*breathctl doctor* [*--format* text|json] [*--no-wait*]

Checks the config, daemon, sensor, signal, clock, disk, database, Modbus link,
lamp and each receiver, and says how to mend what is wrong. A result is *ok*,
*warning*, *failed* or *skipped*, and any failure makes the exit status 1. It
posts no message. While the daemon is stopped, it tries the devices itself.

*--no-wait*
	Just after a start, skip the signal and do not wait for the first phase.
