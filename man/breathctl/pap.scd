## pap

*breathctl pap* [_option_]... _file_|_folder_

*breathctl pap --simulate* cpap|bilevel [_option_]...

Scores CPAP or bilevel therapy as the daemon's pap profile does: apneas and
hypopneas, observed time, breathing rate, tidal volume, I:E ratio, pressure and
leak, for each interval and each night. A night runs from noon to noon; a file
that does not say when it began is one night. Times count from the first sample.

_file_ is CSV, EDF or BDF with 10 samples a second or more, over at most 10 years.
_folder_ is a ResMed card, its DATALOG folder, one night in that, or a zip archive
of any of these. Its files may lie at any depth, and may be gzipped. Its STR.edf
may also be given alone. Every recording that is left out is named on standard
error, and the rest are read.

The device's own hours, AHI and leak stand beside what is measured from the flow.
They stand in for it where flow files are missing; the column *source* then says
*device*, or *both* if only a part of the night lacks them. Adherence is the
nights with 4 h of use or more, and the best 30 days in a row against 70%.

A night in which the device had an oximeter also gets the figures of *oximetry*.
The column *oximetry_h* is their valid time.

*--format* text|csv|json
	Text is a summary with charts, and CSV a row for each night. JSON has the
	overall figures and *adherence*, with *nights*, *intervals* and *events*.

*--list* nights|intervals|events|breaths|phases
	Print a row for each of these instead, in the chosen format. Nights and
	intervals without breathing have none. Phases are the 30 s rates that the
	daemon's trend is built from.

*--plot* _file_
	Also draw the charts: as SVG if the name ends in .svg, else as HTML.

*--inputs* venturi|differential|total-flow|patient-flow
	What the channels are, where their labels do not tell. The roles for
	*--channel* and *--unit*, and the units taken where a file gives none, are:

	- venturi: *upstream*, *throat* and, if there is one, *ambient*, in Pa
	- differential: *differential* and mask *pressure*, in Pa
	- total-flow: *flow* with the leak, in L/s, and mask *pressure*, in cmH2O
	- patient-flow: the same, with the leak already removed

*--venturi-alpha* _alpha_
	Flow in L/s at a drop of 1 Pa. Default 0.107. See *calibrate venturi*.

*--venturi-zero* _pa_
	The drop that the sensors read with no flow. Default 0.

*--min-leak-coefficient* _beta_, *--max-leak-coefficient* _beta_
	The mask's usual range of leak, in L/s per square root of Pa. Time outside
	it is reported. Defaults 0.006 and 0.025: 11 and 47 L/min at 10 cmH2O.

*--interval* _minutes_
	The length of an interval. Default 20.

*--prescribed* _hours_
	The prescribed use a night. Default 4.

*--simulate* cpap|bilevel
	Read a simulated night in place of a file.

*--seed* _number_
	Of that night. Default 1.

It also takes the options under *recordings*; a card needs none of them.
