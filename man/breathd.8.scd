breathd(8)

# NAME

breathd - monitor breathing rate beside home oxygen therapy

# SYNOPSIS

*breathd* [*--config* _FILE_] [*--check-config*] [*--speed* _FACTOR_] [*--stay*]

# DESCRIPTION

*breathd* reads a pressure sensor on the oxygen tubing, measures the breathing
rate, and stores it for three slots of each day. When the rate rises it posts an
alert, and after every slot a summary. It also monitors CPAP and bilevel therapy,
or inductance belts. It listens on no network port.

It is not a certified medical device and not an emergency alarm. Some people
worsen without breathing faster, so silence is no all-clear.

# OPTIONS

*-c*, *--config* _FILE_
	Read this in place of _/etc/breathd/breathd.yaml_.

*--check-config* [_FILE_]
	Check the config, and the secrets and certificates that it names. Print the
	gateway's id, and exit.

*--speed* _FACTOR_
	Play a recording or a simulation at this many times real time, and not as fast
	as it goes.

*--stay*
	Keep running after its end, so that *breathctl* can still reach the daemon.

*-h*, *--help*, *--version*
	Print and exit.

# THE VIRTUAL CLOCK

With *recording* or *simulator* in the config, time moves with the samples, and
all else is as in the field. At the end the daemon offers every waiting message
once more, and exits. Played again into the same database, it goes on from where
it was stopped.

# SIGNALS

*SIGHUP*
	Read the config again, and restart only the parts whose settings changed. A
	bad config changes nothing. A new database, socket, recording or simulation
	needs a restart.

*SIGTERM*, *SIGINT*
	Save the open slot and stop.

# THE JOURNAL

There is one line for each change of state, with its cause and remedy;
*journalctl -xu breathd* explains each. Outside systemd the lines go to stderr.
They never hold a secret or the patient's identity.

Each has a lasting *MESSAGE_ID* and a *BREATHD_EVENT*, such as sensor_lost. Where
they apply there are also *BREATHD_CAUSE*, *BREATHD_FAULT*, *BREATHD_RECEIVER*,
*BREATHD_ID*, *BREATHD_TYPE*, *BREATHD_DATE*, *BREATHD_SLOT*, *BREATHD_RATE_BPM*,
*BREATHD_STATE*, *BREATHD_STATUS*, *BREATHD_ACTION* and *BREATHD_VERSION*.

# EXIT STATUS

0 after a clean stop, 1 on failure and 2 on bad usage. 78 means that a restart
will not help: the config is bad, or the database is from a newer version or from
another kind of source.

# FILES

_/etc/breathd/breathd.yaml_
	The config.

_/var/lib/breathd/breathd.db_
	The SQLite database. Copy it with *breathctl backup*.

_/run/breathd/control.sock_
	The socket for *breathctl*.

# SEE ALSO

*breathd.yaml*(5), *breathctl*(1)
