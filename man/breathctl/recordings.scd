## recordings

Every command that reads a waveform takes CSV, EDF, EDF+ and BDF. The format goes
by content, not by name, any of them may be gzipped, and *-* is standard input. A long file shows a progress
bar if standard error is a terminal.

A CSV file may be UTF-8, UTF-16 or Windows-1252, separated by commas, semicolons,
tabs, bars or spaces, with decimal points or commas, and with or without a title,
a header and a row of units. Rows above the table may give labels, units and the
sample rate. The time may be a number, a spreadsheet's count of days, ISO 8601, a
time of day, or the stamp that a serial terminal puts before each line. A time
without an offset is local, and a counter may wrap.

A gap stays a gap: a jump in time, an empty cell, NaN and infinity are never
filled or closed up. Jitter and rounded timestamps are evened out without drift.
A line of text among the samples is left out, with a note. Time that runs
backwards is an error.

Each command wants channels for certain roles, such as *flow* and *pressure*. It
finds them by label and converts their units. A channel with no unit is taken to
be in the unit of the command's usual column, and the columns of a file with no
header in the usual order. Where the choice is not clear, the error lists the
candidates.

*--channel* [_role_=]_label_
	The channel to read, by its label, some words of it, or its number in
	*breathctl inspect*. Repeat it for several roles.

*--unit* [_role_=]_unit_
	The channel's unit, where the file gives none or a wrong one. Pressure: Pa,
	hPa, kPa, mbar, bar, cmH2O, mmH2O, inH2O, mmHg, psi. Flow: L/s, L/min, L/h,
	mL/s, mL/min, m3/s. Volume: L, mL. Voltage: V, mV, uV.

*--sample-rate* _hz_
	Samples per second, for a CSV file with no time column. A time column that
	disagrees by more than 5% is an error.

*--time-column* _name_|_number_|none
	The CSV column that holds the time. With *none*, rows are counted at
	*--sample-rate*.

*--time-unit* s|ms|us|ns|min|h
	The unit of a time column of plain numbers. Without it the header decides,
	then the sample rate, then the size of a Unix time. Failing those, steps below
	0.00005 are days, steps below 0.9 are seconds, steps from 2 to 200 are
	milliseconds, and others need this option. Days and milliseconds get a note.

*--date-order* auto|dmy|mdy
	Whether 03/04/2026 has the day or the month first. With *auto*, a date in the
	file's first mebibyte must settle it.

The limits are 200 rows above the data, 64 KiB a line, 1024 columns or signals, 100000 samples a second,
16 MiB an EDF data record, and a year for one gap. A file may be of any length.
