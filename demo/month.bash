# shellcheck shell=bash
# The real daemon through a month of a simulated patient who worsens, and the alert that it sends.
# A demo sources this, with the build folder as its argument.
build=$1
days=30
report=$build/demo-report.html

bold='' faint='' red='' plain='' full='#' empty='.'
if [[ -t 1 && ${TERM:-dumb} != dumb && -z ${NO_COLOR:-} ]]; then
    bold=$'\e[1m' faint=$'\e[2m' red=$'\e[1;31m' plain=$'\e[0m'
fi
if [[ ${LC_ALL:-${LC_CTYPE:-${LANG:-}}} =~ [Uu][Tt][Ff]-?8 ]]; then
    full='█' empty='░'
fi

# Every commit is synced, and a month of them would keep a disk busy for far longer.
work=$(mktemp -d /dev/shm/breathd-demo.XXXXXX 2>/dev/null || mktemp -d)

clean_up() {
    for job in $(jobs -p); do
        kill "$job" 2>/dev/null || true
    done
    wait
    rm -rf "$work"
}
trap clean_up EXIT
trap 'exit 129' HUP
trap 'exit 130' INT
trap 'exit 141' PIPE
trap 'exit 143' TERM

fail() {
    printf '\nThe demo failed: %s.\n' "$1" >&2
    tail -n 8 "$work"/*.log >&2
    exit 1
}

step() {
    printf '\n%s%s%s\n\n' "$bold" "$1" "$plain"
}

start_receiver() {
    (umask 077 && echo "whsec_$(head -c 32 /dev/urandom | base64)" >"$work/secret")
    : >"$work/receiver.log"
    "$build/breathctl" listen --port 0 --secret-file "$work/secret" --alerts-only \
        >"$work/received" 2>"$work/receiver.log" &
    receiver=$!
    until url=$(grep -o 'http://.*' "$work/receiver.log"); do
        kill -0 "$receiver" 2>/dev/null || fail "the receiver did not start"
        sleep 0.02
    done
}

write_config() {
    cat >"$work/breathd.yaml" <<END
simulator: {rate_hz: 10, days: $days, course: worsening, $1}
timezone: UTC
gateway_id: demo
patient: {label: Simulated patient}
storage: {database: "$work/breathd.db"}
control_socket: "$work/control"
receivers:
  - {url: "$url", signing_secret_file: "$work/secret"}
END
}

# A terminal gets one line that moves, and anything else a line a week.
show_slot() {
    local count=$1 words=$2 day=$((($1 + 2) / 3)) done_part rest
    words=${words/ from *Overall:/,}
    words=${words/breathing rate is /}
    printf -v done_part '%*s' "$day" ''
    printf -v rest '%*s' "$((days - day))" ''
    if [[ -t 1 && ${TERM:-dumb} != dumb ]]; then
        printf '\r  %s%s%s %s%s\e[K' "${done_part// /$full}" "$faint" "${rest// /$empty}" \
            "$plain" "${words:0:46}"
    elif ((count % 21 == 1 || count == days * 3)); then
        printf '  day %2d of %d  %s\n' "$day" "$days" "$words"
    fi
}

run_daemon() {
    local line slots=0
    mkfifo "$work/journal"
    # Under systemd it would log to the journal, and a proxy has no business on loopback.
    env -u JOURNAL_STREAM -u NOTIFY_SOCKET no_proxy=127.0.0.1 \
        "$build/breathd" --config "$work/breathd.yaml" 2>"$work/journal" &
    local daemon=$!
    while IFS= read -r line; do
        echo "$line" >&3
        [[ $line != slot_closed:* ]] || show_slot $((++slots)) "${line#slot_closed: }"
    done <"$work/journal" 3>"$work/breathd.log"
    [[ ! -t 1 || ${TERM:-dumb} == dumb ]] || echo
    wait "$daemon" || fail "breathd ended with status $?"
}

show_alerts() {
    kill "$receiver" 2>/dev/null || true
    wait "$receiver" || fail "the receiver ended with status $?"
    grep -q 'breathing_alert.opened  (signature verified)' "$work/received" ||
        fail "no verified breathing alert arrived"
    # The first in full, and of any later one its heading and its sentence.
    awk '/^[^ ]/ { alerts++; line = 0 } { line++ } alerts == 1 || line <= 2' "$work/received" |
        sed -E '$ { /^$/d }; :wrap; /^  .{79}/ { s/^(.{1,78}) /\1\n  /; P; s/.*\n//; b wrap }' |
        sed -E "s/^([^ ]+  )(breathing_alert[^ ]*)/\1$red\2$plain/"
}

# Its argument holds further keys of the config's simulator.
show_month() {
    start_receiver
    write_config "$1"

    step "1. $days days of pressure, ten samples a second"
    run_daemon

    step "2. What breathd makes of it"
    "$build/breathctl" report --config "$work/breathd.yaml" --format text

    step "3. What reached the nurse, signed, over HTTP"
    show_alerts

    step "4. The report, for a phone or one sheet of paper"
    "$build/breathctl" report --config "$work/breathd.yaml" --output "$report"
    echo "  $(realpath "$report")"
}
