#!/bin/sh
# find.sh WHAT: prints what the build needs to know of this system, and fails if it is not there.
# Each is found by trying, never by the system's name. CC, FONT_DIR and STB_DIR may be set.
set -eu

# Most systems put the version in the module's name. Where it is plain `lua`, it may be any version.
lua_module() {
    for module in lua5.4 lua-5.4 lua54 lua; do
        case $(pkg-config --modversion $module 2>/dev/null) in
        5.4 | 5.4.*) echo $module && return ;;
        esac
    done
    return 1
}

font_folders() {
    if [ -n "${FONT_DIR:-}" ]; then
        echo "$FONT_DIR"
    else
        echo "${XDG_DATA_DIRS:-}:/usr/share:/usr/local/share:${XDG_DATA_HOME:-${HOME:-}/.local/share}" |
            tr : '\n' | sed -n 's|.$|&/fonts|p'
    fi
}

# The three need not share a folder.
fonts() {
    found=$(font_folders | while read -r folder; do
        find -L "$folder" -type f -name 'DejaVuSans*.ttf' 2>/dev/null | sort
    done)
    for font in DejaVuSans DejaVuSans-Bold DejaVuSansMono; do
        echo "$found" | grep -m 1 "/$font\.ttf$" || return 1
    done
}

# has_header HEADER FLAG...
has_header() {
    header=$1
    shift
    echo "#include <$header>" | ${CC:-cc} "$@" -E - >/dev/null 2>&1
}

stb_includes() {
    if [ -n "${STB_DIR:-}" ]; then
        test -f "$STB_DIR/stb_image.h" && echo "-I$STB_DIR"
    elif ! pkg-config --cflags stb 2>/dev/null && ! has_header stb_image.h; then
        for folder in /usr/local/include/stb /usr/include/stb; do
            test -f $folder/stb_image.h && echo "-I$folder" && return
        done
        return 1
    fi
}

# Debian makes a library of stb. Upstream there is none, and then src/image/stb_library.c stands in.
stb_library() {
    [ -z "${STB_DIR:-}" ] && pkg-config --libs stb 2>/dev/null | grep -e -lstb
}

# Older releases have no pkg-config module.
deflate_library() {
    pkg-config --libs libdeflate 2>/dev/null || { has_header libdeflate.h && echo -ldeflate; }
}

# meshoptimizer has no pkg-config module.
meshopt_library() {
    has_header meshoptimizer.h && ${CC:-cc} -print-file-name=libmeshoptimizer.so | grep /
}

# library_name MACRO FOLDER LIBRARY: defines the name by which a library is opened, and its package.
# Without dpkg, the package is described by the library's name.
library_name() {
    file=$2/lib$3.so
    name=$(objdump -p "$file" | sed -n 's/^ *SONAME *//p')
    [ -n "$name" ]
    package=$(dpkg-query -S "$(readlink -f "$file")" 2>/dev/null | sed -n '1s/:.*//p')
    echo "#define $1_LIBRARY \"$name\""
    echo "#define $1_PACKAGE \"${package:-that has lib$3}\""
}

folder_of() {
    pkg-config --variable=libdir "$1"
}

library_names() {
    library_name JPEG "$(folder_of libjpeg)" jpeg
    library_name TIFF "$(folder_of libtiff-4)" tiff
    library_name WEBP "$(folder_of libwebp)" webp
    # Before 3.1 OpenEXR has no C core, and the program is built without EXR.
    if pkg-config --atleast-version 3.1 OpenEXR; then
        suffix=$(pkg-config --libs OpenEXR | sed 's/.*-lOpenEXRCore\([^ ]*\).*/\1/')
        library_name EXR_CORE "$(folder_of OpenEXR)" "OpenEXRCore$suffix"
        library_name EXR "$(folder_of OpenEXR)" "OpenEXR$suffix"
    fi
    # Older systems lack meshoptimizer, and the program is then built without it.
    if meshopt=$(meshopt_library); then
        library_name MESHOPT "$(dirname "$meshopt")" meshoptimizer
    fi
}

compiler_flags() {
    pkg-config --cflags "$(lua_module)" glfw3 cminpack cglm assimp cairo egl libjpeg libtiff-4 libwebp OpenEXR
    pkg-config --cflags libdeflate 2>/dev/null || true
    stb_includes
    stb_library >/dev/null || echo -DSTB_HAS_NO_LIBRARY
}

linker_flags() {
    pkg-config --libs "$(lua_module)" glfw3 cminpack
    deflate_library
    stb_library || true
}

case $1 in
lua_module | fonts | stb_includes | deflate_library | meshopt_library | library_names | compiler_flags | linker_flags)
    "$1"
    ;;
*) echo "find.sh cannot find '$1'" >&2 && exit 2 ;;
esac
