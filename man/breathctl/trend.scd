## trend

*breathctl trend* [_OPTION_]... _FILE_...

Runs the daemon's alert rules over a history, and prints a verdict for each slot.
A verdict uses nothing later than its slot. _FILE_ is a CSV table, or *-* for
standard input, in one of these forms:

*date*, *slot*, *rate_bpm*
	A row for each slot: *night*, *day* or *evening*. With one rate a day, the
	*slot* column may be left out.

*date*, *night*, *day*, *evening*
	A column for each slot.

*time*, *rate_bpm*
	A row for each reading, timed in ISO 8601 or Unix time. A time without an
	offset is local, and may have its *date* in a column of its own. Readings
	are gathered into slots as the daemon gathers phases, and their hours are
	judged too. A reading stands for the time to its neighbours, or for 20 minutes
	if none is within half an hour.

Columns may have their usual names, such as RR, Resps or Respiratory rate. Morning,
noon and afternoon count as the day, and PM as the evening. Rates may carry their
unit, and dates their weekday. An empty date or patient is that of the row above,
as a merged cell is saved. Rows may come in any order; more than 16384 readings
are sorted through a file in *$TMPDIR*.

A column such as Patient, Name or MRN tells up to 10000 patients apart. Each is
judged alone, and the output gains the column *patient*.

Beside a column of rates, the columns *spo2_percent* and *pulse_bpm* feed the
combined rule. They too may have their usual names, and empty cells. Several
readings in a slot are averaged. The output then ends with *combined_state*,
*combined_level*, *spo2_percent*, *usual_spo2_percent*, *pulse_bpm* and
*usual_pulse_bpm*. An alert of that rule has the *rule* *combined*. The limits
on an hour of SpO2 or pulse are not applied.

An empty rate is unknown. So is a word, and a rate under 2 or over 70/min. These
get a note on standard error, as do ignored columns and a patient for whom nothing
could be judged. Dates that are in order only with day and month swapped are an
error, unless *--date-order* is given.

The output has the columns *date*, *slot*, *rate_bpm*, *baseline_bpm*, *c*,
*alert* (1 on the row that opens an episode), *state*, *rule*, *event*,
*outcome*, *rise_percent*, *threshold_bpm*, *c_over_se*, *baseline_source*,
*floor_bpm*, *pooled_rise_percent* and *pooled_c*. Timed readings add
*highest_hour_bpm* and *lowest_hour_bpm*. A rate of 30/min or more, or under 8,
alerts without a baseline. *--config* gives other limits; a high limit above 30
also lets a usual rate of 25/min or more be *stable*.

With several files, or with a list of values for any of
the first four options, it prints a summary instead. That has a row for each
combination of values, up to 1000: the *days* that had both a rate and a
baseline, the *alerts*, how many of them were *sudden*, the *escalations*, and
*alerts_per_year*.

*--rule* _NAME_,...
	*standard* (the default) asks for a large rise that climbs, holds for two days,
	recurs or lasts. *plain* asks only for a strong upward trend.

*--c-threshold* _C_,...
	Young's C above this is a strong trend, in every month. From 0 to 1; the
	default is 0.4.

*--rise-percent* _PERCENT_,...
	How far over the baseline a large rise is. From 1 to 200; the default is 15.

*--rise-spreads* _NUMBER_,...
	A large rise is also at least this many times the patient's day-to-day
	spread. From 0 to 10; the default is 2.4.

*--window-days* _DAYS_
	The days that C is taken over. From 4 to 14; the default is 8.

*--baseline-days* _DAYS_
	The days with a rate, before the window, that make the baseline. From 3 to
	90; the default is 42.

*--min-baseline-days* _DAYS_
	With fewer of them the state is *learning*. The default is 7.

*--min-phases* _NUMBER_
	The timed readings that a slot needs to have a rate. The default is 4, or 1
	if most slots of the file have fewer, as when a nurse counts by hand.

*--timezone* _NAME_
	The patient's time zone, such as Europe/Paris. The default is the system's.

*--config* _FILE_
	Takes the time zone, the slots and the rules from a *breathd.yaml*(5). The
	other options override it.

*--summary*
	Prints the summary even for one file and one set of values.

*--plot* _FILE_
	Also draws the last 180 days: as SVG if the name ends in .svg, else as an
	HTML page. Not with a summary.

*--patient* _NAME_
	Judges only this one of the file's patients.

*--patient-column*, *--date-column*, *--time-column*, *--slot-column*, *--rate-column*, *--spo2-column*, *--pulse-column* _NAME_
	The column that holds this, by its name or number, or *none*.

*--measure-column* _NAME_
	The column that says what each row measures, or *none*. Only rows of the
	breathing rate are read.

*--night-column*, *--day-column*, *--evening-column* _NAME_
	The column with that slot's rates.

*--date-order* auto|dmy|mdy
	How to read a date such as 03/04/2026. With *auto* it is an error unless
	another row settles it.

*--format* text|csv|json
	How to print the results.

For example, to see what three sizes of rise would have meant for a service:

	breathctl trend --rise-percent 12,15,20 patients/\*.csv
