## belts

*breathctl belts* [_option_]... _file_

*breathctl belts --simulate* [_option_]...

Measures volume, flow, breathing rate and heart rate from two inductance belts, as
the daemon's belts profile does. The recording has the channels *thorax* and
*abdomen* in any unit, and may have a numeric *posture*, at 10 to 2000 samples a
second. A rate needs 20 s. There is no heart rate unless a heartbeat stands clear
of the breathing and its harmonics. Volumes are in litres only in a posture that
has been calibrated: see *calibrate belts*.

*--format* text|csv|json
	Text and JSON give typical values over the recording. CSV has a row for each 30 s
	phase, with the reason where it has no rate.

*--phases*
	Print those rows in text or JSON too.

*--waveforms* _file_
	Also write volume and flow as CSV, 25 rows a second. The column *unit* is
	*L* or *arbitrary*; flow is in that unit per second, positive inwards. With
	*-* they go to standard output, in place of the results.

*--plot* _file_
	Also draw the charts: as SVG if the name ends in .svg, else as HTML.

*--calibration* _file_
	By default /var/lib/breathd/belts-calibration, if it exists and you may
	read it.

*--uncalibrated*
	Use none. A calibration holds for one person and one fitting of the belts.

*--ratio* _ratio_
	The thorax's coefficient over the abdomen's, where they were not measured.
	Default 2; 0.5 is the other way round.

*--posture* back|front|left|right
	The posture throughout. By default the *posture* channel tells, and without
	one it is *back*.

*--posture-levels* _back_,_front_,_left_,_right_
	What that channel reads in each; the nearest counts. Default 0,1,2,3.

*--simulate*
	Read twelve simulated minutes in place of a file, three in each posture.

*--seed* _number_
	Of the simulation. Default 1.

*--channel*, *--unit*, *--sample-rate*, *--time-column*, *--time-unit*, *--date-order*
	See *recordings*.
