## inspect

*breathctl inspect* [_option_]... _file_

Reads a recording to its end, and shows its format, start, duration, gaps,
channels and annotations. Use it to find the label or number to give to
*--channel*. The patient field of an EDF header is never shown.

The duration includes the gaps. Gaps here are jumps in time; empty cells are not
counted. Annotations count from the first sample. Up to 50 are listed, and
more are summed up by their text, with # for any number in it.

*--all*
	List every annotation. JSON has the first 20000 without it.

*--format* text|csv|json
	CSV lists the channels alone. JSON has *format*, *start*, *duration_s*,
	*records* (or rows), *gaps*, *gap_s*, *cut_short*, *channels* (*number*,
	*label*, *unit*, *rate_hz*), *annotation_count*, *annotations*
	(*onset_s*, *duration_s*, *text*) and *annotation_kinds* (a count for each of the 25
	commonest).

*--sample-rate*, *--time-column*, *--time-unit*, *--date-order*
	See *recordings*.
