#!/bin/sh
# check_openings.sh FOLDER...: every source file opens with a comment that says what it is for.
set -eu

# A shebang may come first. An annotation or a tool's directive is no such comment, and nor is a word or two.
find "$@" -type f \( -name '*.lua' -o -name '*.[ch]' -o -name '*.cc' -o -name '*.glsl' -o -name '*.vert' \
    -o -name '*.geom' -o -name '*.frag' -o -name '*.sh' -o -name '*.mk' \) | sort | awk '
    {
        file = $0
        line = ""
        getline line <file
        if (line ~ /^#!/) getline line <file
        close(file)
        mark = file ~ /\.lua$/ ? "^---? " : file ~ /\.(sh|mk)$/ ? "^# " : "^(//|/[*]) "
        directive = "^[^ ]+ +(@|luacheck:|shellcheck |clang-format o|NOLINT|fresnel:)"
        if (line !~ mark || line ~ directive || split(line, words) < 4) {
            print file ":1: open with a comment that says what the file is for"
            failed = 1
        }
    }
    END { exit failed || NR == 0 }'
