#!/bin/sh
# Usage: embed-formats.sh NAME FILE...
# Prints C in which NAME is a list of `struct format_script`. A file's folder is the number of its
# format. Comments and indents are left out, so "--" may not stand in a string.
set -eu
echo '#include "sql/schema.h"'
echo "const struct format_script $1[] = {"
shift
for file; do
    echo "{$(basename "$(dirname "$file")"), \"\""
    sed -e 's/ *--.*//; s/^ *//; /^$/d' -e 's/[\\"?]/\\&/g; s/.*/"&\\n"/' "$file"
    echo "},"
done
echo "{0}};"
