#!/bin/bash
# Fails if source files depend on each other in a circle, by their includes or by their calls.
# A .c file and its header count as one. Usage: cycles.sh BUILD_FOLDER
set -euo pipefail
cd "$(dirname "$0")/.."

includes() {
    git grep --untracked -o '^#include ".*"' -- '*.c' '*.h' |
        sed -E 's/\.[ch]:#include "(.*)\.h"/ \1/'
}

# Meson names the object of folder/part/file.c folder_part_file.c.o.
calls() {
    local file objects=()
    while read -r file; do
        objects+=("$1/lib${file%%/*}.a.p/${file//\//_}.o")
    done < <(git ls-files --cached --others --exclude-standard '*.c' ':!tests' ':!demo' ':!*/main.c')
    nm --print-file-name --extern-only "${objects[@]}" | awk '
        { sub(/.*\//, "", $1); sub(/\.o:.*/, "", $1) }
        $2 == "U" { used[$1 " " $3] }
        $2 != "U" { home[$3] = $1 }
        END { for (use in used) { split(use, part); if (part[2] in home) print part[1], home[part[2]] } }'
}

includes | tsort >/dev/null
calls "$1" | tsort >/dev/null
