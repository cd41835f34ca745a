#!/bin/sh
# run.sh BUILD [NAME]: runs the unit tests and the specs, each file in a process and a folder of its
# own. Both print TAP lines, which are counted here.
set -u

BUILD=$(cd "$1" && pwd)
ROOT=$(pwd)
MATLAB=$BUILD/matlab
export BUILD ROOT MATLAB
unset DISPLAY WAYLAND_DISPLAY MAKEFLAGS MAKELEVEL

if [ "${2:-}" = --one ]; then
    name=$(basename "$3" | cut -d. -f1)
    folder=$BUILD/scratch/$name
    mkdir -p "$folder" && cd "$folder" || exit 1
    case $3 in
    *.lua) LUA_PATH="$ROOT/tests/support/?.lua" timeout 900 "$MATLAB" "$ROOT/$3" ;;
    *) CMOCKA_MESSAGE_OUTPUT=TAP timeout 900 "$BUILD/tests/$name" ;;
    esac >"$folder.log" 2>&1 </dev/null || echo "not ok - $name ended with status $?" >>"$folder.log"
    grep -q '^ok ' "$folder.log" || echo "not ok - $name passed no test" >>"$folder.log"
    if grep -q '^not ok' "$folder.log"; then
        grep -v '^ok ' "$folder.log"
    else
        echo "$name: $(grep -c '^ok ' "$folder.log") ok"
    fi
    exit 0
fi

rm -rf "$BUILD/scratch"
# The slowest start first, so that none runs alone at the end. The window's specs spend much of their
# time waiting, which is what the job beyond the number of cores is for.
printf '%s\n' tests/spec/window*_spec.lua tests/spec/reference*_spec.lua tests/spec/released_spec.lua \
    tests/spec/edits*_spec.lua tests/spec/render_spec.lua tests/spec/*_spec.lua tests/unit/*.c |
    awk '!seen[$0]++' | grep -F -- "${2:-}" |
    xargs -r -P "$(($(getconf _NPROCESSORS_ONLN) + 1))" -n 1 sh "$0" "$BUILD" --one
[ -d "$BUILD/scratch" ] || { echo "No test file has '${2:-}' in its name." && exit 1; }
passed=$(cat "$BUILD"/scratch/*.log | grep -c '^ok ')
failed=$(cat "$BUILD"/scratch/*.log | grep -c '^not ok')
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
