#!/bin/sh
# Calibrates simulated inductance belts in four postures, then measures with them.
set -eu
build=$1
calibration=$build/demo-belts-calibration
rm -f "$calibration"

cat <<'TEXT'
A simulated patient in two inductance belts lies for three minutes each way.
First they breathe through a flow meter, to find each belt's litres per reading:

TEXT
"$build/breathctl" calibrate belts --simulate --seed 1 --calibration "$calibration"

cat <<'TEXT'

Then the belts alone. The true tidal volume is about 0.5 L, and the heart beats
72 times a minute, moving the belts by 2% of a breath:

TEXT
"$build/breathctl" belts --simulate --seed 2 --calibration "$calibration" \
    --waveforms "$build/demo-belts.csv" --plot "$build/demo-belts.html"

cat <<TEXT

The charts:     $build/demo-belts.html
The waveforms:  $build/demo-belts.csv
TEXT
