#!/bin/sh
# check_shaders.sh WRITER: compiles and links, with the reference compiler, each program that
# shader_variants.c writes.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$1" "$work"
count=0
for program in "$work"/*/; do
    log=$(glslangValidator -l "$program"*) || { echo "$log" && exit 1; }
    count=$((count + 1))
done
echo "$count programs compile and link."
