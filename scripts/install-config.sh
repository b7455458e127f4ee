#!/bin/sh
# For meson install: puts the config in /etc, but never over one that is there.
set -eu
target=${DESTDIR:-}/etc/breathd/breathd.yaml
[ -e "$target" ] || install -v -D -m 644 "$1" "$target"
