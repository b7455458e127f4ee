#!/bin/bash
# The unit tests, then the programs as users run them; all under ASan and UBSan.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

need_test_packages
need chromium chromium-driver curl python3-aiosmtpd python3-prometheus-client python3-selenium \
    systemd
need netbase # a minimal root has no /etc/hosts without it, and so no localhost
borrow nginx
build_sanitized

ASAN_OPTIONS=quarantine_size_mb=16 UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
    meson test -C build/test --no-rebuild --print-errorlogs
# On Debian 13 /tmp is a tmpfs, on which doctor and setup rightly fail a database.
TMPDIR=/var/tmp PYTHONDONTWRITEBYTECODE=1 BREATHD_BUILD=build/test \
    /usr/bin/python3 -m pytest -q --numprocesses "$(($(nproc) + 2))" tests/integration "$@"
