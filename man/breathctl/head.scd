breathctl(1)

# NAME

breathctl - look after a breathd gateway, and analyse recordings

# SYNOPSIS

*breathctl* _COMMAND_ [_OPTION_]... [_FILE_]...

# DESCRIPTION

*breathctl --help* lists the commands, and *breathctl* _COMMAND_ *--help* the
options of one. Results go to stdout, and messages and progress to stderr.

Commands that concern the gateway take *--config* _FILE_ in place of
_/etc/breathd/breathd.yaml_. They read the database, ask *breathd*(8) to make any
change, and usually need *sudo*. Those that analyse a file need neither, run the
daemon's own code with its defaults, and take *-* for standard input.

*--format* is *text* (the default, for people), *csv* or *json*. An unknown value
is a dash, an empty cell or null, and never 0. Times in a recording count from
its first sample.

The exit status is 0 on success, 1 on bad input or failure, and 2 on bad usage.

breathd is not a certified medical device and not an emergency alarm.

# COMMANDS
