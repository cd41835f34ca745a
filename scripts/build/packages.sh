#!/bin/sh
# packages.sh check|install GROUP...
# Finds which of the groups' system packages are missing, and names or installs them.
set -eu

# One package a line: its group, its Debian name, and a command that succeeds if it is there.
table() {
    cat <<'END'
build gcc            command -v "${CC:-cc}"
build libc6-dev      echo '#include <stdio.h>' | "${CC:-cc}" -E -
build pkg-config     command -v pkg-config
build liblua5.4-dev  finds lua_module
build libglfw3-dev   pkg-config --exists glfw3
build libcglm-dev    pkg-config --exists cglm
build libstb-dev     finds stb_includes
build libdeflate-dev finds deflate_library
build libjpeg-dev    pkg-config --exists libjpeg
build libtiff-dev    pkg-config --exists libtiff-4
build libwebp-dev    pkg-config --exists libwebp
build libopenexr-dev pkg-config --exists OpenEXR
build libcminpack-dev pkg-config --exists cminpack
build libfontconfig-dev pkg-config --exists fontconfig
build libassimp-dev  pkg-config --exists assimp
build libcairo2-dev  pkg-config --exists cairo
build libegl-dev     pkg-config --exists egl
build python3-glad   command -v glad
build fonts-dejavu-core finds fonts
optional libmeshoptimizer-dev finds meshopt_library
run   libegl1
run   libegl-mesa0
run   libgl1-mesa-dri
run   libgl1
run   libglx-mesa0
run   ffmpeg         command -v ffmpeg
run   libcairo2
test  libcmocka-dev  pkg-config --exists cmocka
test  libgl-dev      pkg-config --exists gl
test  fonts-wqy-microhei
test  parallel       command -v parallel
test  poppler-utils  command -v pdftoppm
test  xvfb           command -v Xvfb
test  xdotool        command -v xdotool
test  x11-utils      command -v xprop
test  x11-apps       command -v xwd
test  bsdutils       command -v script
lint  clang          command -v clang
lint  clang-format   command -v clang-format
lint  clang-tidy     command -v clang-tidy
lint  libclang-rt-dev
lint  lua-check      command -v luacheck
lint  glslang-tools  command -v glslangValidator
lint  shellcheck     command -v shellcheck
lint  flake8         test -x /usr/bin/flake8
lint  eslint         test -x /usr/bin/eslint
lint  g++            command -v c++
lint  libtinyobjloader-dev
ci    chromium       command -v chromium
ci    chromium-driver command -v chromedriver
ci    python3-selenium
ci    man-db         command -v man
ci    git            command -v git
deb   dpkg-dev       command -v dpkg-shlibdeps
bench g++            command -v c++
bench libgl-dev      pkg-config --exists gl
bench f3d            command -v f3d
bench xvfb           command -v Xvfb
bench python3-vtk9
bench xdotool        command -v xdotool
bench libxdamage1
bench python3-pil
bench python3-skimage
bench libtinyobjloader-dev
END
}

finds() {
    sh "$(dirname "$0")/find.sh" "$1"
}

has_dpkg() {
    command -v dpkg-query >/dev/null 2>&1
}

# A package with no command of its own can be checked only where there is dpkg.
is_present() {
    if [ -n "$2" ]; then
        (eval "$2") >/dev/null 2>&1
    else
        ! has_dpkg || dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
    fi
}

missing() {
    table | while read -r group package probe; do
        case " $* " in
        *" $group "*) is_present "$package" "$probe" </dev/null || echo "$package" ;;
        esac
    done | sort -u | tr '\n' ' '
}

run() {
    echo "$*"
    "$@"
}

action=$1
shift
needed=$(missing "$@")
[ -n "$needed" ] || exit 0

if [ "$action" = check ]; then
    echo "These packages are missing (by their Debian names): $needed" >&2
    echo "'make setup${SETUP_GOAL:+ $SETUP_GOAL}' installs them." >&2
    exit 1
fi
if ! command -v apt-get >/dev/null 2>&1; then
    echo "This system has no apt. Install its equivalents of these Debian packages: $needed" >&2
    echo "To run, the program also needs EGL and an OpenGL 3.3 driver, such as Mesa." >&2
    exit 1
fi
sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
# One unreachable source should not stop the others from serving.
run $sudo apt-get update || true
# shellcheck disable=SC2086 # the list is meant to be split
run $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $needed
