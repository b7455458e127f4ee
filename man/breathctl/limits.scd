## limits

*breathctl limits* [_OPTION_]...

Shows the two rates that alert whatever is usual for the patient, or sets them.
An hour at the high limit alerts, and so do about two under the low one. The
patient's own limits take the place of *low_limit_bpm* and *high_limit_bpm* in
the config until *new-patient*. An own high limit above 30 also accepts a usual
rate of 25/min or more, which is otherwise never called stable. If the patient
has breathed under 24/min with that limit, change it to accept. A change is
recorded and sent to the receivers, and needs breathd to be running.

*--low* _RATE_
	Alert under this rate, from 0 to 20. With 0 no rate is too low.

*--high* _RATE_
	Alert at this rate or more, from 12 to 60.

*--reset*
	Go back to the config for each limit that is not also given.

*--by* _NAME_, *--note* _TEXT_
	Who decided it and why, as for *rebaseline*.

*--config* _FILE_
	The daemon's config; _/etc/breathd/breathd.yaml_ by default.
