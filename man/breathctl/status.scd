## status

*breathctl status* [*--format* text|json]

What the daemon is doing: its source, the last phase, the concentrator's
readings, the last three slots, any open alert, each receiver's queue, and faults
with their remedies. If the daemon is not running it shows what is stored, and
exits with 1; in JSON, *running* is then false.
