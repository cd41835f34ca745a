#!/bin/sh
# check_lua.sh BUILD: has lua-language-server check the annotations of the Lua source, and check
# users' scripts against what `matlab --definitions` prints.
set -eu

EXEMPT=tests/lint/unchecked_lua.txt
server=$(sh tests/lint/lua_server.sh find "$1")
program=$1/matlab
work=$(cd "$1" && pwd)/lint-lua
status=0

# copy FOLDER: copies there the files named on standard input, with their paths.
copy() {
    mkdir -p "$work/$1"
    tar -cf - -T - | tar -xf - -C "$work/$1"
}

# check FOLDER LIBRARIES: prints what is wrong in the folder. The server reads the libraries only for their types.
check() {
    printf '{ "runtime.version": "Lua 5.4", "workspace.library": [%s] }\n' "$2" >"$work/$1/.luarc.json"
    result=0
    (cd "$work/$1" && NO_COLOR=1 "$server" --check . --checklevel Warning --logpath "$work/log" \
        --metapath "$work/meta") >"$work/$1.log" 2>&1 || result=1
    # Its progress bar is redrawn with carriage returns.
    tr '\r' '\n' <"$work/$1.log" | grep -Ev '^( *|Initializing.*|>+=* [0-9]+/[0-9]+.*)$' || true
    # After a fault of its own, the server prints a traceback and still ends with 0.
    ! grep -q 'stack traceback' "$work/$1.log" && return $result
}

rm -rf "$work"
mkdir -p "$work/definitions"
"$program" --definitions >"$work/definitions/matlab.lua"
find scripts -name '*.lua' ! -path 'scripts/examples/*' >"$work/all.txt"
grep -v '^#' "$EXEMPT" >"$work/exempt.txt"

echo "lua-language-server: the source"
grep -Fxf "$work/exempt.txt" "$work/all.txt" | copy exempt
grep -Fxvf "$work/exempt.txt" "$work/all.txt" | copy source
check source '"../definitions", "../exempt"' || status=1

echo "lua-language-server: the examples"
printf '%s\n' scripts/examples/*.lua assets/starter.lua tests/lint/scripts/right.lua | copy examples
check examples '"../definitions"' || status=1

# Definitions that allowed everything would pass the examples too.
echo "lua-language-server: a script with slips"
SLIPS=tests/lint/scripts/wrong.lua
echo $SLIPS | copy slips
check slips '"../definitions"' >"$work/slips.txt" || true
marked=$(grep -n -- '-- wrong$' $SLIPS | cut -d: -f1 | xargs)
warned=$(grep "^$SLIPS:" "$work/slips.txt" | cut -d: -f2 | sort -nu | xargs)
if [ "$marked" != "$warned" ]; then
    cat "$work/slips.txt"
    echo "$SLIPS: the slips are on lines $marked, but the warnings on $warned"
    status=1
fi

if grep -Fxvf "$work/all.txt" "$work/exempt.txt" >"$work/gone.txt"; then
    sed "s|.*|$EXEMPT: & no longer exists; delete its line|" "$work/gone.txt"
    status=1
fi
exit $status
