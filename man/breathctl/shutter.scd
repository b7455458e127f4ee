## shutter

*breathctl shutter* *--tube-resistance* _R_ [_option_]... _file_...

*breathctl shutter --live* *--tube-resistance* _R_ [_option_]...

*breathctl shutter --simulate* [_option_]...

Measures airway resistance and compliance from a relaxed breath out against a
shutter that then opens. It reports each trial, or why it was rejected and what
to do differently; then the mean and spread of the accepted trials, and the
opening pressure for next time. The exit status is 0 even if all are rejected.

Each _file_ holds one trial or several, with the roles *pressure* (Pa) and *flow*
(L/s) at 500 Hz or more; from 200 Hz there is a warning. It must show the
occlusion as well as the flow. All the files make one test, of at most 1000
trials. Files need no daemon, config or database. They are read as under
*recordings*, with the same options.

*--tube-resistance* _R_
	The tube's own resistance, in Pa s/L, which is taken off the results.

*--tube-growth* _K_
	Makes that resistance _R_ + _K_ x flow. Default 0.

*--reference-tube*
	In place of those two: 4.6 + 15 x flow. It is the default for *--simulate*.

*--one-sensor*
	There is only a pressure channel, which reads -_A_ x flow^2 once the shutter
	is open.

*--suction* _A_
	For *--one-sensor*, in Pa/(L/s)^2. Default 17.4.

*--child*
	Rejects a trial above 800 Pa, not 1600, and opens at 700 Pa by default.

*--opening-pressure* _PA_
	500 to 2000. Pressure up to a tenth above it is never rejected as too high.
	With *--rule pressure* the shutter opens here. Without this option it starts
	from the patient's last stored test, or 900 Pa, and follows each result.

*--live*
	Guides a person through the test, with prompts on standard error, on the
	config's *pressure* and *flow* channels. *q* or Ctrl-C ends it early, and
	keeps the trials so far.

*--simulate*
	The same with a simulated person, at once. It is never stored.

*--coil* _ADDRESS_, *--coil-unit* _ID_
	The Modbus coil that holds the shutter closed while it is on, and its unit if
	that is not the link's. Without a coil the shutter is worked by hand.

*--rule* pressure|plateau|timed|manual
	Opens at the opening pressure; when the rise slows to a fifth of its
	steepest; after 250 ms above 300 Pa; or on the space bar. The default is
	*pressure*, or *manual* with no coil. A driven shutter also opens past the
	pressure limit, after 3 s of pressure, and when samples stop for 0.5 s.

*--trials* _N_
	Accepted trials to collect, 5 by default. It gives up after 3 x _N_ attempts.

*--rest* _SECONDS_
	Between trials. Default 5.

*--compare*
	Shows the patient's last 10 stored tests, and the change against their median.

*--save*, *--no-save*
	Whether to compare and then hand the result to breathd, which stores and
	sends it, dated now. *--live* saves by default and files do not. If breathd
	cannot take it, the result is still printed and the exit status is 1.

*--config* _FILE_
	For *--live*, *--compare* and *--save*.

*--plot* _FILE_
	Draws the last 7 trials: as SVG if the name ends in .svg, else as HTML.

*--format* text|csv|json
	CSV has a row for each trial. JSON has *trials*, *summary*, *earlier*,
	*change_percent* and *saved*. In both, resistances are in Pa s/L and
	compliance is in L/Pa.
