## rebaseline

*breathctl rebaseline* [_OPTION_]...

Learns the usual rate and hours of use again from the next slot: for after a
discharge or a change of therapy. It is recorded with its time, and no data are
lost. An open breathing alert or use notice is closed, and receivers are told
that this is no recovery. breathd must be running.

Alerts go on meanwhile. The limits always hold. The old baseline serves for
three days, and then a provisional one until the new one is known, after 14 days
with the default settings. If the rate was raised until that day or the one
before, the raised rate serves in place of the old baseline. A rate beyond a
limit alerts again: use *limits* to accept one.

*--by* _NAME_
	Who decided it, in up to 63 bytes; by default, your login name.

*--note* _TEXT_
	What was found or done, in up to 255 bytes. The name and the note are shown
	by *report* and *export*, and never reach the journal.

*--config* _FILE_
	The daemon's config; _/etc/breathd/breathd.yaml_ by default.
