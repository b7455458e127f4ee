## record

*breathctl record* [*--duration* _seconds_] _file_

Saves the running daemon's samples as CSV, until Ctrl-C or for the duration.
Monitoring goes on. A gap shows as a jump in *time_s*. A flow sensor has the
column *oxygen_flow_l_min*, which is empty while it gives no flow reading. *rate*,
*pap* and *belts* read the file as it is. It must not exist yet; *-* is standard output.
