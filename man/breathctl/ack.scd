## ack

*breathctl ack* [_OPTION_]...

Records, with its time, that somebody has seen the open alerts, and puts the
lamp out until the next one. An episode stays open until the rate is back down,
and still escalates. It fails if no alert is open, or breathd is not running.

*--by* _NAME_
	Who decided it, in up to 63 bytes; by default, your login name.

*--note* _TEXT_
	What was found or done, in up to 255 bytes. The name and the note are shown
	by *report* and *export*, and never reach the journal.

*--config* _FILE_
	The daemon's config; _/etc/breathd/breathd.yaml_ by default.
