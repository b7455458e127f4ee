#!/bin/sh
# Scores a simulated night on CPAP, from the raw pressures at a Venturi.
set -eu
build=$1

cat <<'TEXT'
A simulated night on CPAP, measured by three barometers around a Venturi.
The sleeper has about 3 apneas and 4 hypopneas an hour. The mask's seal slips
for 15 minutes after midnight, and later the mask is off for 2 minutes.

TEXT
"$build/breathctl" pap --simulate cpap --plot "$build/demo-pap.html"

cat <<TEXT

All the charts:  $build/demo-pap.html
Every event:     $build/breathctl pap --simulate cpap --list events
Your own card:   $build/breathctl pap FOLDER
TEXT
