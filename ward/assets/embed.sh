#!/bin/sh
# Usage: embed.sh FILE...   Prints C in which ward.css is the struct embedded asset_ward_css.
set -eu
echo '#include "ward/web/assets.h"'
for file; do
    echo "const struct embedded asset_$(basename "$file" | tr . _) = {"
    echo "$(wc -c <"$file"), (const unsigned char[]){"
    od -An -v -tu1 "$file" | sed 's/[0-9]\+/&,/g'
    echo "}};"
done
