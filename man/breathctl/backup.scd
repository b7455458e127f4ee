## backup

*breathctl backup* _file_

Copies the database as it is at one moment, whether the daemon runs or not, and
checks the copy. The file must not exist yet, and only its owner can read it.
