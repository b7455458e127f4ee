## doctor

*breathctl doctor* [*--format* text|json] [*--no-wait*]

Checks everything that monitoring depends on, and says how to mend what is
wrong. A result is *ok*, *warning*, *failed* or *skipped*, and any failure makes
the exit status 1. It posts no message. While the daemon is stopped, it tries
the devices itself.

*config*, *daemon*
	The file is valid, and the daemon runs what it says. An edit that has not
	been reloaded fails.

*sensor*, *level*, *signal*
	How the sensor is read, its resting level, and the size and margin of the
	breaths. An oxygen sensor fails until it has shown breathing once.

*flow*
	The oxygen flow, by the flow sensor or the concentrator. It fails if the flow
	sensor is lost or stuck, or the tube is blocked.

*setup*
	The record of the last *breathctl setup*.

*patient*
	Warns if there is no identifier.

*clock*, *ntpsec*
	Whether the clock is synchronised, with a warning if *ntpd* runs.

*journal*
	Warns if the journal is kept in memory, where a reboot erases it. The package
	has journald keep up to 64 MiB on disk.

*disk*, *database*, *outbox*
	The database's folder fails if it is on an overlay, a tmpfs or a ramfs,
	since a reboot would wipe it.

*oximeter*
	Fails for a flat battery, or with no Bluetooth. Warns if it cannot be read, has
	never been worn, or is no longer worn. One that is off for now is no fault.

*modbus*, *lamp*, *uplink*, *secrets*
	Each receiver can be reached, and the daemon's own user can read its secrets.
	*topics* fails if no receiver takes breathing alerts, and warns if none takes
	faults.

*fault*
	Any other fault that the daemon has open fails.

*--no-wait*
	Just after a start, skip the signal and do not wait for the first phase.
