## oximetry

*breathctl oximetry* [_option_]... _file_

Gives a night's figures from an oximeter's file, counted as the daemon counts them:
the valid time, the mean and lowest SpO2, the share of the time under 90% and
under the target, the dips of 3 and of 4 points an hour, and the median pulse.

It reads the CSV exports of Wellue, Viatom, Contec and EMAY oximeters, a ResMed
card's _SAD_ or _SA2_ file, a sleep recorder's EDF, and any other recording with a
channel *spo2* and a reading at least once a minute. The channel *pulse* is
optional. An SpO2 outside 30 to 100 and a pulse outside 20 to 250 are codes for
no reading. A file with only those gives "no readings": *valid_h* is 0, and the
other figures are unknown. For a whole card, use *pap*.

*--format* text|csv|json
	Text has the figures and two charts. CSV has one row, and JSON one object.

*--target* _percent_
	The bottom of the patient's target range. The default is 88.

*--plot* _file_
	Also draw the night on one page: as SVG if the name ends in .svg, else as HTML.

It takes the options for recordings too, except *--unit*.

