#!/bin/sh
# Usage: embed.sh FILE...   Prints C in which ward.css is the terminated array asset_ward_css.
set -eu
for file; do
    echo "const unsigned char asset_$(basename "$file" | tr . _)[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9]\+/&,/g'
    echo "0};"
done
