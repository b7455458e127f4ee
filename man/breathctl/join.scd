## join

*breathctl join* [*--ward* _URL_] [*--code* _CODE_]

Joins a ward with a code from its technician's page, or from *breathd-ward
join-code*. It makes a signing secret beside the config, gives it to the ward,
and sets *gateway_id* and the first receiver, with *accept_commands*. A running
*breathd* is reloaded. If it fails, the config is unchanged, and it can be run
again with the same code.

It does not replace a first receiver that is another server. For a proxy or a
private authority, first make the ward's address the first receiver, with
*proxy_url* or *ca_file*.

*--ward* _URL_
	The ward's address. By default the config's *join.ward*.

*--code* _CODE_
	In any letter case, with or without dashes. By default the config's
	*join.code*, which is then emptied.

