## calibrate belts

*breathctl calibrate belts* [_option_]... _file_

Finds K1 and K2 in volume = K1 x abdomen + K2 x thorax, in litres, for each posture
in a recording, and saves them. Other postures keep what they had. The recording is
as for *belts*, with a flow meter's *flow* (L/s unless it says otherwise) for all
but known volumes. Give each posture a minute or more. The daemon reads the
calibration when it starts.

It prints *k_abdomen* (K1), *k_thorax* (K2) and *error_percent*: the RMS difference
from the flow meter's volume, or how much the known breaths vary from one 30 s to
the next.

*--method* least-squares|ratio|known-volume
	*least-squares*, the default, fits both coefficients. If the belts moved too
	much alike to separate them, it says so and uses *ratio*, which fits one gain
	with *--ratio* fixed. *known-volume* does the same from breaths of one size,
	and is the default when that size is given.

*--volume* _litres_
	The size of every breath in the recording, from a syringe or a bag.

*--chamber-radius* _mm_, *--chamber-travel* _mm_
	In place of *--volume*: a membrane chamber, and how far its centre moves.

*--dry-run*
	Print the coefficients, and save nothing.

*--calibration* _file_
	Where to save. Default /var/lib/breathd/belts-calibration. A file that is
	damaged, or of a newer format, is refused and left as it is.

*--format* text|csv|json
	A row for each posture.

*--ratio*, *--posture*, *--posture-levels*, *--simulate*, *--seed*
	As for *belts*. A simulation needs *--calibration* or *--dry-run*.

*--channel*, *--unit*, *--sample-rate*, *--time-column*, *--time-unit*, *--date-order*
	See *recordings*.
