breathd-ward(8)

# NAME

breathd-ward - the list on which nurses see every breathd patient

# SYNOPSIS

*breathd-ward* [*--config* _FILE_] _COMMAND_

# DESCRIPTION

*breathd-ward* takes the signed messages of *breathd*(8) gateways and serves them as
web pages: patients for nurses, most urgent first, and equipment for technicians.
A nurse can admit, pause and discharge patients, and attach their gateways.
They can acknowledge an alert, start a new baseline and set a patient's limits.
It is not a certified medical device and not an emergency alarm.

There is no account until one is added. Run the commands with *sudo*; root becomes
the owner of the database's folder first. All but *restore* work while the service runs.

# OPTIONS

*-c*, *--config* _FILE_
	Read this in place of _/etc/breathd-ward/ward.yaml_.

*-h*, *--help*, *--version*
	Print the commands or the version, and exit.

# COMMANDS

*serve*
	Take messages and serve the pages, until SIGTERM. _breathd-ward.service_ runs this.

*enrol* _GATEWAY_
	Let a gateway in. Prints its secret, only this once, and its config lines. The id
	is up to 64 letters, digits, dots, dashes and underscores.

*join-code* [_GATEWAY_]
	Make a code with which one gateway joins, within 7 days. Without an id, the ward
	chooses one. A new code for an id, or *revoke*, ends the last.

*revoke* _GATEWAY_
	Refuse it from now on. Its patient, if it still has one, is listed as no longer
	monitored. Enrolling it again gives it a new secret, and its patient's record goes on.

*gateways*, *users*, *patients*
	List them, as CSV.

*add-user* _NAME_ _ROLE_
	Make an account. _ROLE_ is *nurse* or *technician*. The password needs 12 characters
	or more. It is asked for at a terminal, and otherwise read from standard input.

*password* _NAME_
	Set a password in the same way. This ends the account's sessions, and lifts a lock
	after wrong passwords.

*reset-second-factor* _NAME_
	Take the second factor off an account whose phone is lost, and end its sessions. Its
	owner then signs in with the password alone, and sets up another.

*remove-user* _NAME_
	Delete an account and end its sessions. Its notes and its entries in the log stay.

*erase* _PATIENT_
	Overwrite all that is held of a patient who is no longer monitored. _PATIENT_ is the
	number that *patients* prints, which also ends the address of their page. The log
	keeps its entries under that number.

*log* [_PATIENT_]
	Print who saw and did what, as CSV. Views of one page within 15 minutes count once.

*backup* _FILE_
	Write a consistent copy of the database to a new file, in a folder that the user
	_breathd-ward_ can write, and check it by opening it. It holds patients' data and the
	gateways' secrets.

*restore* _FILE_
	Check a backup and put it in the database's place. Stop the service first. Gateways
	that were enrolled or revoked since stay so, and no patient's number is given out again.
	No patient is listed as stable until their next summary. It prints what is left to do.

*test-notification*
	Send a test to the webhook and to every mail address, and print how each went. It fails
	unless all took it. For those that did, the warning on the pages ends.

*notifications*
	List those that wait, and those that were refused for good, as CSV.

# CONFIG

The file is YAML, with one _key_: _value_ a line, and is read as *breathd.yaml*(5) is.
Every key is optional. A change takes effect at a restart.
Each key that ends in *\_file* is a path, or *credential:*_NAME_ for a systemd credential.

*url*
	The address at which nurses and gateways reach the ward: https:// and a host, with no
	path. It goes into links and config lines, and makes cookies secure.

*listen*, *port*
	Default 127.0.0.1 and 8643. Any address but loopback needs the ward's own TLS.
	Port 0 takes any that is free.

*tls_certificate_file*, *tls_key_file*
	PEM files, for TLS 1.2 or later.

*client_address_header*
	The header in which a proxy on this machine gives the client's address, such as
	X-Real-IP. The proxy must set it or append to it. By default no header is believed.

*database*
	Default _/var/lib/breathd-ward/ward.db_.

*timezone*
	Of the times on the pages, such as Europe/Paris. The default is the system's.

*session_h*
	Hours from signing in until it must be done again: 1 to 168, default 12.

*require_second_factor*
	With *true*, an account sees nothing until it has set up an authenticator app.
	Default *false*, which leaves that to each account.

*keep_days*, *keep_log_days*
	For measurements, alerts and notes, default 400; for the log, default 2200. Each is
	30 to 36500.

*backup_folder*, *keep_backups*
	Where the daily backups go, by default beside the database, and how many are kept: 0 to
	400, default 7. With 0 none is made.

*heartbeat_url*, *heartbeat_interval_s*
	Is fetched while the ward is healthy, by default every 60 s. It must be https:// unless
	it is on loopback.

*smtp_url*
	smtp://_HOST_:_PORT_, which must offer STARTTLS unless it is on loopback, or smtps://.
	A path, as in smtp://_HOST_/_NAME_, is the name that the ward greets with. The default is
	the host of *url*.

*smtp_login_file*
	Holds _USER_:_PASSWORD_.

*mail_from*, *mail_nurses*, *mail_technicians*
	Addresses, with or without a name; the last two may be lists with commas. Nurses are told
	of all news of patients. Technicians are told of faults, overdue gateways, refused
	messages and failed backups.

*remind_after_min*
	A case that nobody has taken is told again after this long, escalated after as long again,
	and then escalated once a day. The default is 60, and 0 turns all that off.

*mail_escalation*
	A list of addresses that get the escalations, as the nurses and the webhook do.

*service_hours*
	As _Mon-Fri 08:00-18:00, Sat 09:00-13:00_, in the ward's time zone. Outside them, news and
	reminders of equipment, use, overdue gateways and things to watch wait. Alerts on breathing
	never do, nor does news that a patient gets the wrong oxygen or none. With none set, every hour is one.

*webhook_url*, *webhook_secret_file*
	Is posted all news as JSON, signed as Standard Webhooks specifies if there is a
	secret. It must be https:// unless it is on loopback.

*ca_file*
	The authority that vouches for the mail server and the webhook, in place of the
	system's. For *heartbeat_url* the system's count as well.

*start_grace_min*
	Minutes after a start before overdue gateways are passed on, so that they can report
	first: 0 to 120, default 20.

# JOURNAL

The events are *started*, *message_refused*, *notification_failed*, *heartbeat_failed*,
*backup_failed*, *database_failed* and *database_works*.
Refusals are logged at most once a minute. No line names a patient or holds a secret.

# EXIT STATUS

0 on success, 1 on failure, 2 for bad usage, and 78 for a wrong config.

# SEE ALSO

*breathd*(8), *breathd.yaml*(5), and _operator/README.md_ in the package's documentation.
