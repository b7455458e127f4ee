#!/bin/bash
# A patient whose breathing rate never rises, and who is caught by pulse and SpO2.
set -euo pipefail
# shellcheck source=demo/month.bash
source "$(dirname "$0")/month.bash"

cat <<END
Three admissions in ten come with no rise in the breathing rate. Here the real
${bold}breathd$plain watches a simulated patient who wears an oximeter at night. In the last
days SpO2 falls by three points, inside the target, and the pulse rises by
12/min. The breathing rate does not change.
END
show_month "oximeter: true, change_percent: 0"
