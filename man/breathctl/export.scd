## export

*breathctl export* [_OPTION_]...

Writes stored data for other programs. Times are local, in ISO 8601 with their
offset. An unknown value is an empty cell or null. In CSV, text that a
spreadsheet would take for a formula gets an apostrophe before it. Slots and
phases can be given to *trend* as they are.

*--list* slots|phases|pap-nights|pap-intervals|shutter-tests|actions|alerts|undated
	What to export. *slots*, the default, has each slot's rate, verdict, hours
	and other signals. *actions* are acks, rebaselines, and changes of
	limits or of patient. *undated* has the phases that were measured without a
	trusted clock, in order, each with the earliest and latest time at which it
	can have begun.

*--format* csv|json|fhir
	*csv* by default. *fhir* takes no *--list*: it is one transaction Bundle of
	the alerts, slots, PAP reports and shutter tests, with the identifiers that
	receivers got, so posting it creates only what a server lacks. One Bundle
	may have 366 days of data.

*--bundle-size* _N_
	Writes *fhir* as Bundles of at most _N_ entries, one to a line, for any
	number of days. Each can be posted by itself. Medplum takes 8.

*--from* _DATE_, *--to* _DATE_
	The first and last local date, as 2026-01-31. By default, all there are.

*--days* _N_
	In place of *--from*: starts _N_ days back from the newest slot, or from *--to*
	if that is earlier.

*--output* _FILE_
	Writes to a file that only its owner can read, and replaces any of that name.

*--config* _FILE_
	The daemon's config; _/etc/breathd/breathd.yaml_ by default.
