#!/bin/sh
# Ventilates a simulated infant, then holds the trigger beside a threshold on raw flow.
set -eu
build=$1

cat <<'TEXT'
The ventilator trigger on a simulated infant whose nasal prongs leak.
For the bench only: it must never ventilate a person.

TEXT
"$build/breathctl" ventilator --duration 8 --plot "$build/demo-ventilator.html"

# score OPTION...: efforts answered within 100 ms, and false triggers, over five minutes.
score() {
    "$build/breathctl" ventilator --duration 300 --format json "$@" 2>/dev/null | awk -F '[:,]' '
        /"efforts"/ { efforts = $2 }
        /"triggered_within_100_ms"/ { prompt = $2 }
        /"triggers"/ { triggers = $2 }
        /"false_triggers"/ { wrong = $2 }
        END { printf "%12.0f%% %6.0f%%", 100 * prompt / efforts, 100 * wrong / triggers }'
}

cat <<'TEXT'

Five simulated minutes at 50 breaths a minute:

              leak learnt              raw flow
Leak   within 100 ms   false  within 100 ms   false
TEXT
for leak in 0 20 40 70; do
    printf '%3d%%   %s  %s\n' "$leak" "$(score --leak "$leak")" "$(score --leak "$leak" --raw-flow)"
done

cat <<TEXT

The curves:    $build/demo-ventilator.html
Try the keys:  $build/breathctl ventilator
TEXT
