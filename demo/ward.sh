#!/bin/bash
# A ward of simulated patients. In a terminal it stays up to be looked at; elsewhere it checks the
# list and exits. Usage: ward.sh BUILD_FOLDER [PATIENTS]
set -euo pipefail
build=$(realpath "$1")
patients=${2:-40}
cd "$(dirname "$0")/.."
source scripts/common.sh
need curl

folder=$(mktemp -d)
children=()
finish() {
    if [ ${#children[@]} -gt 0 ]; then
        kill "${children[@]}" 2>/dev/null || true
        wait
    fi
    rm -rf "$folder"
}
trap finish EXIT
trap 'exit 130' INT TERM

fail() {
    cat "$folder"/*.log >&2
    echo "The demo failed: $1" >&2
    exit 1
}

# start NAME TEXT COMMAND...: runs it in the background, and waits until it has written that text.
start() {
    "${@:3}" >"$folder/$1.log" 2>&1 &
    children+=($!)
    until grep -qs "^$2" "$folder/$1.log"; do
        kill -0 $! 2>/dev/null || fail "${3##*/} ended early"
        sleep 0.1
    done
}

ward=("$build/breathd-ward" --config "$folder/ward.yaml")
printf 'database: %s/ward.db\nport: 0\n' "$folder" >"$folder/ward.yaml"
password=$(od -An -N6 -tx1 /dev/urandom | tr -d ' ')
for account in nurse:nurse colleague:nurse technician:technician; do
    echo "$password" | "${ward[@]}" add-user "${account%:*}" "${account#*:}" >/dev/null
done
for gateway in $(seq -f 'gw-%02g' "$patients"); do
    "${ward[@]}" enrol "$gateway" | grep -o 'whsec_[^ ]*' >"$folder/$gateway"
done
start ward started "${ward[@]}" serve
url=http://127.0.0.1:$(sed -n 's/^started: .* port //p' "$folder/ward.log")

echo "$patients simulated patients are living a month, and their gateways are reporting."
start patients sent "$build/ward_patients" "$patients" "$url" "$folder" --stay
"$build/ward_nurses" "$folder/ward.db"

browse() {
    curl -fsS --noproxy '*' -b "$folder/cookies" -c "$folder/cookies" "$@"
}
token=$(browse "$url/login" | sed -n "s/.*name='csrf' value='\([0-9a-f]*\)'.*/\1/p")
browse -d "csrf=$token&name=nurse&password=$password" "$url/login"
browse "$url/patients" >"$folder/list.html"
sed -n -e 's|.*<h2>\(.*\)</h2>.*|\1|p' -e "s|.*<a id='patient-[^>]*><bdi>\([^<]*\)<.*|  \1|p" \
    "$folder/list.html" >"$folder/list"
echo
awk '/^ / { printf "%s", $0; next } { printf "%s%-18s", (NR > 1 ? "\n" : ""), $0 }' "$folder/list" |
    sed -E 's/^(.{70}[^ ]*) .*/\1 .../'
echo

groups=$(grep -v '^ ' "$folder/list" | grep -vx 'To watch\|Paused' | paste -sd,)
[ "$groups" = 'Breathing alerts,No breathing seen,Overdue,Equipment,Use of therapy,Not yet known,Stable' ] ||
    fail "the list has the groups: $groups"
[ "$(grep -c '<mark>Simulated' "$folder/list.html")" -eq "$patients" ] ||
    fail "not every patient is listed as simulated"
for stage in 'No owner' 'No answer' 'Follow up on' 'Last case: Rescue medication'; do
    grep -q "$stage" "$folder/list.html" || fail "no case on the list says '$stage'"
done
echo
echo "Simulated nurses have worked on the alerts: see the filters Due and Mine, and the audit."

cat <<END

Address:   $url/
Sign in:   nurse (or colleague, or technician)
Password:  $password

END
if [ -t 0 ] && [ -t 1 ]; then
    read -r -p "Press Enter to stop the ward and delete its data. "
else
    form=$(browse "$url/patients/1" | grep -o "name='\(csrf\|shown\)' value='[0-9a-f]*" |
        sed "s/name='//; s/' value='/=/" | sort -u | paste -sd'&')
    browse -d "$form" "$url/patients/1/acknowledge"
    deadline=$((SECONDS + 120))
    until [[ $(browse "$url/patients/1") == *'Confirmed by the gateway'* ]]; do
        [ $SECONDS -lt $deadline ] || fail "the gateway did not confirm an acknowledgement"
        sleep 1
    done
    echo "The list is right, and a gateway confirmed an acknowledgement."
    echo "In a terminal the ward stays up, for you to try."
fi
