#!/bin/sh
# systems_test.sh PROGRAM: builds on an imitation of other systems, with all their differences at once,
# and compares the pictures with those of PROGRAM, a plain build.
set -eu
. tests/install/expect.sh

plain=$1
find="sh scripts/build/find.sh"
mkdir -p "$work/bin" "$work/modules" "$work/stb" "$work/share/fonts/sans" "$work/share/fonts/dejavu mono" "$work/empty"

# Lua's module is `lua`, and stb and libdeflate have none.
lua=$($find lua_module)
for folder in $(echo "${PKG_CONFIG_PATH:-}:$(pkg-config --variable pc_path pkg-config)" | tr : ' '); do
    cp -n "$folder"/*.pc "$work/modules" 2>/dev/null || true
done
mv "$work/modules/$lua.pc" "$work/lua.pc"
rm -f "$work"/modules/lua*.pc "$work/modules/stb.pc" "$work/modules/libdeflate.pc"
# Where libdeflate has no module, the module of libtiff does not ask for one.
sed -i '/^Requires/s/libdeflate//' "$work/modules/libtiff-4.pc"

# OpenEXR is of a version that has no C core.
sed -i 's/^Version:.*/Version: 2.5.7/' "$work/modules/OpenEXR.pc"

# stb is a folder of headers, without the first resizer if the system has the second to try.
# shellcheck disable=SC2046 # the flags are meant to be split
stb=$(echo '#include <stb_image.h>' | cc $($find stb_includes) -E - | sed -n 's|^# 1 "\(.*\)/stb_image.h".*|\1|p')
cp "$stb"/stb_image*.h "$stb/stb_truetype.h" "$work/stb"
[ ! -f "$work/stb/stb_image_resize2.h" ] || rm -f "$work/stb/stb_image_resize.h"

# The fonts are in two folders, one with a space in its name.
for font in $($find fonts); do
    case $font in
    *Mono.ttf) cp "$font" "$work/share/fonts/dejavu mono" ;;
    *) cp "$font" "$work/share/fonts/sans" ;;
    esac
done

# glad has the flags, the files and the names of glad 1.
sh scripts/build/glad.sh "$work/loader"
cat >"$work/bin/glad" <<END
#!/bin/sh
case "\$*" in *gl:core*) exit 2 ;; *"--profile core"*"--generator c"*) ;; *) exit 2 ;; esac
for out; do :; done
mkdir -p "\$out" && cp -r "$work/loader/." "\$out" && cd "\$out" && mv src/gl.c src/glad.c
[ -f include/glad/glad.h ] && exit
mv include/glad/gl.h include/glad/glad.h
sed -i 's/gladLoadGL(/gladLoadGLLoader(/; s/GLADloadfunc/GLADloadproc/; s|glad/gl.h|glad/glad.h|' src/glad.c include/glad/glad.h
END

# The assembler is not ELF's.
cat >"$work/bin/other-cc" <<'END'
#!/bin/sh
for last; do :; done
case $last in *.c) ! grep -q pushsection "$last" || exit 1 ;; esac
exec cc "$@"
END
chmod +x "$work"/bin/*

elsewhere() {
    env PATH="$work/bin:$PATH" PKG_CONFIG_PATH= PKG_CONFIG_LIBDIR="$work/modules" XDG_DATA_DIRS="$work/share" "$@"
}

# names_as_missing PACKAGE SETTING...
names_as_missing() {
    package=$1
    shift
    elsewhere make have-build "$@" 2>&1 | grep "are missing.* $package "
}

finds_lua_as() {
    cp "$work/lua.pc" "$work/modules/$1.pc"
    [ "$(elsewhere sh scripts/build/find.sh lua_module)" = "$1" ] && rm "$work/modules/$1.pc"
}

finds_split_fonts() { [ "$(elsewhere "$@" sh scripts/build/find.sh fonts | grep -c "^$work/share/fonts/")" = 3 ]; }
links_no_stb() { ldd "$work/build/matlab" >"$work/linked" && ! grep libstb "$work/linked"; }

refuses_exr() { "$work/build/matlab" --diff "$1" "$1" 2>&1 | grep "built without OpenEXR 3.1"; }

# Text, a resized picture and a JPEG are what stb and the fonts decide.
draws() {
    "$1" scripts/examples/crate.lua --size 96x54 --compare shading=flat,phong -o "$2" &&
        "$1" scripts/examples/materials.lua --size 320x180 -o "$2/labels.jpg"
}
same() { "$plain" --diff "$work/plain/$1" "$work/other/$1" --fail-above "max=$2"; }

embeds_for() {
    make BUILD="$work/build" CC="clang --target=$1" -W scripts/build/embed.sh -o have-build "$work/build/embedded.o" &&
        grep -q "DejaVu Sans Mono" "$work/build/embedded.o"
}

sed 's/^Version:.*/Version: 5.1.5/' "$work/lua.pc" >"$work/modules/lua.pc"
expect "a module named lua that is 5.1 does not count" names_as_missing liblua5.4-dev
for name in lua-5.4 lua54 lua; do
    expect "Lua's module may be $name" finds_lua_as $name
done
cp "$work/lua.pc" "$work/modules/lua.pc"
expect "fonts in two folders" finds_split_fonts
expect "the same under FONT_DIR" finds_split_fonts XDG_DATA_DIRS= FONT_DIR="$work/share"
expect "a FONT_DIR that lacks one font" names_as_missing fonts-dejavu-core FONT_DIR="$work/share/fonts/sans"
expect "an STB_DIR that lacks stb" names_as_missing libstb-dev STB_DIR="$work/empty"

expect "the build" elsewhere make BUILD="$work/build" CC=other-cc CFLAGS=-O0 STB_DIR="$work/stb"
expect "it needs no libstb" links_no_stb
expect "it says why it reads no EXR" refuses_exr tests/support/exr/piz.exr
expect "the plain build draws" draws "$plain" "$work/plain"
expect "the other draws" draws "$work/build/matlab" "$work/other"
expect "the same labels and JPEG" same labels.jpg 0
expect "the same sheet, but for the rounding of another resizer" same sheet.png 1/255
expect "embedding for Mach-O" embeds_for arm64-apple-macos11
expect "embedding for COFF" embeds_for x86_64-w64-mingw32
echo "$passed passed, 0 failed"
