#!/bin/sh
# embed.sh assembler|strings FILE...: prints the C source of `embedded_files` (see src/base/embedded.h).
# `assembler` compiles quickly, but needs an ELF assembler. `strings` is plain C.
set -eu

# Each takes a symbol and a path.
by_assembler() {
    printf '__asm__(".pushsection .rodata\\n.balign 8\\n%s: .incbin \\"%s\\"\\n.byte 0\\n.popsection");\n' "$1" "$2"
    printf 'extern const char %s[] __asm__("%s") __attribute__((visibility("hidden")));\n' "$1" "$1"
}

by_strings() {
    printf 'static _Alignas(8) const char %s[] = ""\n' "$1"
    od -An -v -to1 "$2" | sed 's/ *$//; s/  */\\/g; s/.*/"&"/'
    echo ';'
}

way=$1
shift
echo '#include "base/embedded.h"'
number=0
entries=
for path in "$@"; do
    number=$((number + 1))
    case $path in
    *.ttf) name=fonts/${path##*/} ;;
    *) name=$path ;;
    esac
    "by_$way" "embedded_$number" "$path"
    entries="$entries    {\"$name\", embedded_$number, $(wc -c <"$path")},
"
done
printf 'const EmbeddedFile embedded_files[] = {\n%s    {0, 0, 0}};\n' "$entries"
