## outbox

*breathctl outbox* [*list*] [*--all*] [*--receiver* _name_] [*--format* text|csv|json]++
*breathctl outbox retry* [_id_] [*--receiver* _name_]++
*breathctl outbox drop* [_id_] *--receiver* _name_

Lists the messages that a receiver does not have yet, with the cause of the last
failure; *--all* adds delivered alerts. One that is *waiting* goes in its turn,
alerts first. One that is *rejected* holds no other up, and is tried again when
it is *due*, in the end hourly if it is clinical and otherwise daily. An
escalation or a raised fault is *superseded*, and not sent, once later news of
it has arrived. A summary is due at this gateway's own moment in the half hour after
its slot. While the disk takes no writes the list is incomplete, and the exit
status is 1; *status* then counts what waits.

*retry* tries one message now, or all of them.

*drop* gives up one message for that receiver, which is then *dropped*. Without
an id it gives up the whole queue, but only of a receiver that is no longer in
the config.
