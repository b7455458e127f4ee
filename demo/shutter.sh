#!/bin/sh
# Guides a simulated person through a shutter test.
set -eu
build=$1

cat <<'TEXT'
A shutter test on a simulated person with narrowed small airways: 150 Pa s/L in
the central airways, 150 more beyond them, and a compliance of 1.1 mL/Pa. The
published result for this lung is 278 Pa s/L by intercept and 213 by peak.
In the second trial the person pushes, which must be noticed.

TEXT
"$build/breathctl" shutter --simulate --plot "$build/demo-shutter.html"

cat <<TEXT

All the charts:  $build/demo-shutter.html
Your own files:  $build/breathctl shutter FILE... --tube-resistance R
TEXT
