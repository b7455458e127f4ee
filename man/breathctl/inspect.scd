## inspect

*breathctl inspect* [_option_]... _file_

Reads a recording to its end, and shows its format, start, duration, gaps,
channels and annotations. Use it to find the label or number to give to
*--channel*. The patient field of an EDF header is never shown.

The duration includes the gaps. Gaps here are jumps in time; empty cells are not
counted. Annotations count from the first sample, and the first 20000 are listed.

*--format* text|csv|json
	CSV lists the channels alone. JSON has *format*, *start*, *duration_s*,
	*records* (or rows), *gaps*, *gap_s*, *cut_short*, *channels* (*number*,
	*label*, *unit*, *rate_hz*), *annotation_count* and *annotations*
	(*onset_s*, *duration_s*, *text*).

*--sample-rate*, *--time-column*, *--time-unit*, *--date-order*
	See *recordings*.
