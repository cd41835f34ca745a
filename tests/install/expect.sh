# What the tests in this folder share. Each works in $work, and ends at its first failure.
# shellcheck shell=sh
unset MAKEFLAGS MAKELEVEL DISPLAY WAYLAND_DISPLAY
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

passed=0
# expect WHAT COMMAND...
expect() {
    what=$1
    shift
    "$@" >"$work/log" 2>&1 || { cat "$work/log" && echo "not ok - $what" && exit 1; }
    passed=$((passed + 1))
    echo "ok - $what"
}

refuses() { ! "$@"; }
