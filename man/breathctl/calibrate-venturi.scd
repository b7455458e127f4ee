## calibrate venturi

*breathctl calibrate venturi* [_option_]... _file_

Finds a Venturi's alpha and its sensors' zero, and prints them as settings for
*breathd.yaml*(5). The recording holds *upstream* and *throat* pressure, or their
*differential*, and begins with no flow. After that, either a flow meter in series
gives a *flow* channel while the blower runs at several speeds, or a known volume
goes through, forwards only.

It refuses a recording with too little flow, swapped tubes, or a meter that is more
than 15% RMS from the fit.

*--volume* _litres_
	What went through in all, where there is no meter: 9 for three strokes of a
	3 L syringe. Stop the recording soon after the last.

*--still* _seconds_
	How long there is no flow at the start. Default 5. With 0 the zero is taken
	to be 0.

*--format* text|csv|json
	CSV and JSON have *venturi_alpha*, *venturi_zero_pa* and *error_percent*.

It also takes the options under *recordings*.
