## outbox

*breathctl outbox* [*list*] [*--all*] [*--receiver* _name_] [*--format* text|csv|json]++
*breathctl outbox retry* [_id_] [*--receiver* _name_]

Lists the messages that a receiver does not have yet, with the cause of the last
failure; *--all* adds delivered alerts. One that is *waiting* goes in its turn,
alerts first. One that is *rejected* holds no other up, and is tried again when
it is *due*, in the end hourly if it is clinical and otherwise daily. An
escalation is *superseded*, and not sent, once later news of its episode has
arrived. A summary is due at this gateway's own moment in the half hour after
its slot.

*retry* tries one message now, or all of them.
