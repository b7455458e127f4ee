## listen

*breathctl listen* [_OPTION_]...

Receives breathd's JSON messages on 127.0.0.1 and prints them: a stand-in for
the care provider's platform, for commissioning and for integrators. It says its
URL on standard error, and runs until SIGINT or SIGTERM. A message that comes
twice is shown once. One that is refused gets a line on standard error, with the
reason. It does not take FHIR, or a body of more than 4 MiB.

Nothing is stored, and breathd counts whatever is accepted as delivered. Give it
a receiver of its own, and not the name of the real one.

*--port* _PORT_
	8642 by default. 0 picks a free one.

*--secret-file* _FILE_
	Refuses a message unless it is signed with this Standard Webhooks secret,
	with a timestamp within five minutes. Without it nothing is checked.

*--alerts-only*
	Accepts routine summaries and measurements without showing them.

*--count* _N_
	Exits after _N_ alerts: clinical, technical or test.

*--format* text|json
	*json* prints each message whole, on one line.
