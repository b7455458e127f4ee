## rate

*breathctl rate* [_option_]... _file_

Finds the breathing rate in pressure recorded on oxygen tubing, with the daemon's
own code and defaults. It prints a row for each consecutive phase, and uses no
sample later than that phase's end. A last, incomplete phase has no row. _file_
has one pressure channel, at 10 to 2000 samples a second; the options for reading
it are under *recordings*.

*--sensor* derivative|direct
	What the signal is: the pressure's rate of change, from a sensor with a short
	time constant (the default), or nearly the pressure itself.

*--format* text|csv|json
	Text ends with a summary. JSON is an array with an object for each phase.

*--phase* _seconds_
	The length of a phase: 15 to 120, by default 30.

*--min-width* _seconds_
	A peak that follows another sooner than this is no breath. By default 0.6.

*--min-amplitude* _Pa_
	Nor is a lower one, from trough to peak. By default 0.3. Lower it for a
	signal in small units of its own.

*--min-quality* _share_
	A phase of lower quality gets no rate: 0 to 1, by default 0.5.

The columns are:

*start_s*
	From the first sample.

*rate_bpm*
	Breaths a minute, from 4 to 60. Empty unless it can be trusted.

*quality*
	From 0 to 1. It is 0 unless the state is in_use.

*state*
	*off*, *idle* (the machine runs with nobody connected), *in_use* or *unusable*.

*reason*
	Why there is no rate: *no_signal*, *no_patient*, *learning* (the machine's
	cycle, which takes up to two minutes), *irregular*, *disturbed*,
	*too_few_breaths*, *out_of_range*, *gap*, *clipped*, *stuck* or *noise*.

*amplitude_pa*
	Of a typical breath, after smoothing. For a derivative sensor it assumes a
	time constant of 0.1 s.

*machine_period_s*
	The time from one switch of the concentrator's sieve beds to the next, once
	learnt. Where the two beds differ greatly it may be that of both together.
