## ventilator

*breathctl ventilator* [_option_]...

*breathctl ventilator --live --no-patient-connected --coil* _ADDRESS_ [_option_]...

Runs a flow trigger for nasal ventilation against a simulated infant, or against
a test lung. *It is for the bench only, and must never ventilate a person.*

On a terminal it shows live curves, rate, PIP, PEEP and alarms until you quit.
Otherwise alarms go to standard error, and a simulation runs at full speed.

A small letter lowers a setting and its capital raises it: *i* Ti, *e* Te, *t* the
threshold, *o* oxygen. *s* switches synchronisation, *m* gives a manual breath and
*q* quits, as Ctrl-C and Ctrl-Z do. For the simulated infant there are also *l*
leak, *r* rate, *p* PIP, *a* apnea and *d* disconnection. With *--live*, keys may
come from a pipe.

*--ti* _SECONDS_
	Inspiration time, 0.1 to 1. Default 0.3.

*--te* _SECONDS_
	Expiration time, after which a backup breath starts; 0.5 to 10. Default 2.2.

*--wait* _SECONDS_, *--learn* _SECONDS_
	After each breath, the time left for breathing out, and then for learning
	the leak. Each is 0.2, the default, to 0.25. No breath starts in either.

*--threshold* _L/MIN_
	The flow above the leak that triggers, 0.05 to 5. Default 0.2.

*--unsynchronised*
	Cycles on Ti and Te alone.

*--raw-flow*
	Holds flow itself against the threshold, to show what a leak does to that.

*--oxygen* _PERCENT_
	As set on the blender. It is only shown. Default 21.

*--high-pressure* _CMH2O_
	At this pressure the valve goes off and stays off, with an alarm. Default 30.

*--low-pressure* _CMH2O_
	A breath that peaks lower raises the disconnection alarm. Default 8.

*--apnea-time* _SECONDS_
	This long without an effort raises an alarm. Default 15.

*--duration* _SECONDS_
	Stops by itself. A simulation that is not shown live stops after 60 s by default.

*--live*, *--no-patient-connected*
	Uses the config's *pressure* and *flow* channels, at 100 Hz or more, and a
	real valve. The first is refused without the second. Start with the gas off:
	the first half second zeroes the sensors.

*--coil* _ADDRESS_, *--coil-unit* _ID_
	The Modbus coil that turns the valve on, and its unit if that is not the
	link's. A guard process releases it however breathctl ends, and after 0.1 s
	without samples. If the guard is killed too, or the link or the computer
	fails, only a watchdog in the output module can release it.

*--config* _FILE_
	For *--live*.

*--infant-rate* _BPM_, *--leak* _PERCENT_, *--pip* _CMH2O_, *--seed* _NUMBER_
	The simulation: 50 breaths a minute, a leak of 40% of the gas delivered in a
	breath, 18 cmH2O and seed 1 by default. A rate of 0 is apnea.

*--plot* _FILE_
	Draws the last 6 s: as SVG if the name ends in .svg, else as HTML.

*--format* text|csv|json
	CSV has a row for each breath. JSON has the last readings, counts of
	*breaths* and *alarms*, and under *simulation* how well the trigger did.
