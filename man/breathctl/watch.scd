## watch

*breathctl watch* [*--duration* _seconds_]

Draws the last 30 s of each channel as it arrives, until Ctrl-C or for the
duration. For oxygen it also draws the last whole phase as the daemon saw it,
with the machine's cycle taken out and a mark on each breath. Into a pipe it
prints one frame for each phase.
