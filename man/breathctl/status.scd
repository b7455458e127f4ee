## status

*breathctl status* [*--format* text|json]

What the daemon is doing: its source, the last phase, the concentrator's
readings, the oximeter, how the patient is, the last three slots, each receiver's
queue, and faults with their remedies. If the daemon is not running it shows what
is stored, and exits with 1; in JSON, *running* is then false.

In JSON, *status* is how the patient is, as messages carry it. Only its *code*
"stable" is reassurance; the *state* of one slot is not.
