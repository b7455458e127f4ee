#!/bin/sh
# Usage: build.sh SCDOC PART...   Joins the parts of one manual page, and prints it as roff.
set -eu
scdoc=$1
shift
awk 'FNR == 1 && NR > 1 { print "" } { print }' "$@" | "$scdoc"
