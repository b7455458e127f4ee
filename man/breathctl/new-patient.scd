## new-patient

*breathctl new-patient* [_option_]...

Readies the gateway for someone else. First put the next patient's *id* in the
config, or remove the last one's, and reload. Receivers are then told that open
episodes are closed, which does not mean recovered. Once they have every alert,
all measurements, messages and the belts' calibration are erased and overwritten.
An SD card may still keep old blocks out of sight, so replace it where that
matters.

The oximeter is unpaired, so that the last patient's is never read as the next
one's.

It erases nothing while an alert is undelivered, or a damaged database that was
set aside is still there.

*--yes*
	Do not ask.

*--by* _name_
	Who did it, for the record.

*--wait* _seconds_
	For undelivered alerts; by default 30.

*--discard-undelivered*
	After the wait, erase them too, and say how many.

*--keep-identity*
	Erase although *patient.id* is unchanged, as after a trial on the bench.

*--same-person*
	Erase nothing. The patient's *id*, *system* or *label* was only added or
	corrected, and the data are to stay.
