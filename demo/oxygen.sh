#!/bin/bash
# A patient whose breathing rate climbs.
set -euo pipefail
# shellcheck source=demo/month.bash
source "$(dirname "$0")/month.bash"

cat <<END
${bold}breathd$plain reads a patient's breathing from the pressure in the oxygen tubing,
learns what is usual, and tells the nurse when the rate climbs. Here the real
daemon watches a simulated patient, who gets worse in the last days. The
concentrator is the hard kind: smooth, silent, and at the patient's own pace.
END
show_month "oximeter: false"
