## report

*breathctl report* [_OPTION_]...

Shows how the patient is now, and charts a range of dates. The HTML is one page
with no scripts and no other files, for a phone or one sheet of paper. It reads
the database, so it also works while breathd is stopped, and then says so. It
also says so if breathd cannot save its newest data, or is silent for 10 s.

The status is always that of the newest data, whatever the range. It is "stable"
only if the data are current, nothing is open, and each part of the day in use
has a recent rate inside the usual range and the limits.

*--format* html|text
	*text* is the status and one chart of the rates. It is the default on a
	terminal; for a file or a pipe the default is *html*.

*--from* _DATE_, *--to* _DATE_
	The first and last local date to chart, as 2026-01-31. The last is today by
	default.

*--days* _N_
	In place of *--from*: starts _N_ days back from the newest slot, or from *--to*
	if that is earlier. 30 by default.

*--output* _FILE_
	Writes to a file that only its owner can read, and replaces any of that name.

*--config* _FILE_
	The daemon's config; _/etc/breathd/breathd.yaml_ by default.
