## rate

*breathctl rate* [_option_]... _file_

Finds the breathing rate in pressure recorded on oxygen tubing, with the daemon's
own code and defaults. It prints a row for each consecutive phase, and uses no
sample later than that phase's end. A last, incomplete phase has no row. _file_
has one pressure channel, at 10 to 2000 samples a second; the options for reading
it are under *recordings*.

It may also have the flow at the machine's outlet, with which the machine's
ripple is taken out whatever its rhythm. That channel is labelled
*oxygen_flow_l_min*, "oxygen flow" or "O2 flow", or is chosen with
*--channel oxygen_flow=*_label_. A plain "Flow" is the patient's, and is left
alone. Where its cells are empty, the pressure is used alone.

*--sensor* derivative|direct
	What the signal is: the pressure's rate of change, from a sensor with a short
	time constant (the default), or nearly the pressure itself.

*--supply* concentrator|cylinder
	With a concentrator (the default), a rhythm that keeps clock time is taken out
	as the machine's. With a cylinder, liquid oxygen or a ventilator no machine is
	looked for. An exact sine keeps its rate either way.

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

Finding a machine takes a minute or more. The rows before that are not changed
afterwards, so a note on standard error says which of them may have its rate.

The columns are:

*start_s*
	From the first sample.

*rate_bpm*
	Breaths a minute, from 4 to 60. Empty unless it can be trusted.

*quality*
	From 0 to 1. It is 0 unless the state is in_use.

*state*
	*off*, *idle* (the machine runs with nobody connected), *in_use* or *unusable*.
	A pause of up to about a minute is still *in_use*.

*reason*
	Why there is no rate: *no_signal*, *no_patient*, *cannot_hear* (the machine's
	ripple could hide the patient), *machine_like* (the signal could be either's),
	*learning* (it has the pace of a machine that is not yet recognised),
	*apnea*, *irregular*, *disturbed*,
	*too_few_breaths*, *out_of_range*, *gap*, *clipped*, *stuck* or *noise*.

*amplitude_pa*
	Of a typical breath, after smoothing. For a derivative sensor it assumes a
	time constant of 0.1 s.

*machine_period_s*
	The time from one switch of the concentrator's sieve beds to the next, once
	learnt. Where the two beds differ greatly it may be that of both together.

*machine_pa*
	The machine's ripple, from trough to peak, once learnt.

*margin*
	The patient's usual breaths over the least that would be noticed beside the
	machine and the noise. Under 2, a silent phase is *unusable* and not *idle*.

*oxygen_flow_l_min*
	The mean flow, if the file has a usable one.
