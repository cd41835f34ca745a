#!/bin/sh
# Prints the C source of `embedded_files` (see src/base/embedded.h) for the files named.
set -eu

echo '#include "base/embedded.h"'
number=0
entries=
for path in "$@"; do
    number=$((number + 1))
    case $path in
    *.ttf) name=fonts/${path##*/} ;;
    *) name=$path ;;
    esac
    printf '__asm__(".pushsection .rodata\\n.balign 8\\nembedded_%d: .incbin \\"%s\\"\\n.byte 0\\n.popsection");\n' \
        "$number" "$path"
    printf 'extern const char embedded_%d[] __attribute__((visibility("hidden")));\n' "$number"
    entries="$entries    {\"$name\", embedded_$number, $(wc -c <"$path")},
"
done
printf 'const EmbeddedFile embedded_files[] = {\n%s    {0, 0, 0}};\n' "$entries"
