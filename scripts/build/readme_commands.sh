#!/bin/sh
# readme_commands.sh PROGRAM FOLDER WORD: runs the README's first block of commands that holds WORD,
# with FOLDER in place of build/. So the README's pictures and its test come from the commands that it shows.
set -eu

program=$1
folder=$2
export program folder

# shellcheck disable=SC2016 # the backquotes are Markdown's, and the variables are for the inner shell
commands=$(awk -v word="$3" '
    /^```sh$/ { inside = 1; block = ""; next }
    /^```$/ && inside { inside = 0; if (index(block, word)) { printf "%s", block; exit } }
    inside { block = block $0 "\n" }
' README.md | sed 's|build/matlab|"$program"|g; s|build/|"$folder"/|g')

if [ -z "$commands" ]; then
    echo "No command in README.md holds $3." >&2
    exit 1
fi
exec sh -ec "$commands"
