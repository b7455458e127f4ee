## setup

*breathctl setup* [_OPTION_]...

Sets up a gateway on oxygen tubing in about ten minutes, and checks it. It ends
with *PASS*, or with *FAIL*, what to change, and the exit status 1.

. Picks the sensor, and works out its gain from the data sheet's range. Picks
  any flow sensor, and takes its curve.
. Measures its resting level and its noise, with the machine off.
. Finds *response* and *invert*, while you pinch the tube between the machine
  and the tap.
. Learns the machine on an empty tube, for *breathd* to start from. Compares a
  flow sensor with the machine's meter.
. With the patient on, shows the waveform, the size and margin of the breaths,
  and a count to compare with your own.
. Takes the patient's identifier, and the first receiver.
. Writes the config, starts or reloads *breathd*, checks the clock, the disk and
  the secrets, and sends a test alert.
. Where Bluetooth works, offers to pair an oximeter.

The config keeps its comments and its layout, and is saved as UTF-8. It is
written once the sensor has shown the tubing's pressure, even if a later check
fails, since some monitoring is better than none. A running *breathd* lends its
sensor meanwhile, for half an hour at most. It stores the record of a pass or a
failure and sends it as *setup_record*; *doctor* and the report show the last.
A failure is also left beside the database at once, so that *breathd* stores it
even if setup is interrupted, or when it next starts.

The record's _problem_ is one of *no_sensor*, *wrong_channel*, *dead_sensor*,
*not_at_rest*, *no_plumbing*, *port_open*, *too_faint*, *too_large*,
*saturated*, *machine_not_learnt*, *machine_drowns_patient*, *no_breaths*,
*wrong_count*, *flow_sensor*, *wrong_flow*, *not_running*, *gateway* and
*not_delivered*.

A flag answers its question.

*--batch*
	Ask nothing. Start it with the machine off. It prints what to do, and waits
	for the signal to show it: 60 s for the machine, 30 s for the pinch, and
	3 minutes for the patient.

*--rehearse*
	Go through the first five steps in a simulated home with a flow sensor, at
	ten times the speed. It needs no sensor and no root, and it writes, stores and
	sends nothing. With *--config*, that file's *simulator* section describes the
	home, such as 15 m of tubing; nothing else is taken from it.

*--device* _NAME_, *--channel* _NAME_
	As *breathctl sensors* lists them. By default the config's, or else the
	likeliest.

*--range* _TEXT_
	The sensor's range, such as "-500 to 500 Pa" or "+-2 inH2O".

*--output* _TEXT_
	For a sensor on an ADC, its output over that range, such as "0.5 to 4.5 V"
	or "10 to 90% of 3.3 V". It must be linear in the pressure.

*--unit* _UNIT_
	The unit that a pressure driver reports in, if it is not the usual one.

*--flow-device* _NAME_|none, *--flow-channel* _NAME_
	The flow sensor's input. By default the config's, or else the likeliest on
	another ADC. With *--batch*, one is added only if a flag asks for it.

*--flow-curve* _TEXT_
	From 2 to 16 pairs of L/min and mV at the ADC, such as "0=600 5=2200 10=3000".

*--flow-meter* _L_PER_MIN_
	What the machine's meter shows. The flow sensor must be within 0.4 L/min or
	15% of it. With *--batch* and no reading, setup warns that nobody checked.

*--response* derivative|direct, *--invert*
	Take these, and skip the pinch. A pulse-dose machine needs this, since it
	gives no pressure on an empty tube. Where a concentrator's empty tube is quiet,
	setup listens to the patient for seven minutes, to rule out a late machine.

*--supply* concentrator|cylinder
	Sets *supply* in the config.

*--count* _PER_MINUTE_
	Your own count. breathd's must be within 2/min or 15% of it. With *--batch*
	and no count, setup warns that nobody checked.

*--patient-id* _TEXT_, *--patient-system* _URI_, *--patient-label* _TEXT_
	The keys under *patient*. Another identifier empties the label, unless you
	give one or *--same-person*. *sudo* writes its command line to the journal, so
	with *sudo* answer the questions, or put these keys in the config.

*--same-person*, *--erase-last-patient*
	Whose the stored measurements are, if the identifier has changed. The second
	erases them for good, as *new-patient* does. With *--batch* and neither,
	setup fails and erases nothing. With the same identifier nothing is erased, and
	the second gives a warning.

*--receiver* _URL_, *--receiver-format* json|fhir, *--signing-secret-file* _FILE_
	The first receiver's *url*, *format* and *signing_secret_file*. Put any
	other key of it in the config beforehand.

*--join-code* _CODE_
	Join the ward at *--receiver*, as *breathctl join* does. By default the
	config's *join.code* is used, if it has one.

*--oximeter* _ADDRESS_
	Pair it, as *oximeter pair* does. If that fails, setup warns and can still pass.

*--by* _NAME_
	Who did it, for the record. By default your login name.

*--wait* _SECONDS_
	For *breathd* to start, and for the receivers to answer. 45 by default. With
	any config but the default one, you must start *breathd* yourself.
