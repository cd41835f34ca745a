#!/bin/sh
# Finds lua-language-server, or installs it from conda-forge, since Debian has no package of it.
#   lua_server.sh find BUILD      prints the program's path
#   lua_server.sh install BUILD   puts it under BUILD, unless there is one already
set -eu

VERSION=3.17.1
case $2 in
/*) prefix=$2/lua-language-server-$VERSION ;;
*) prefix=$(pwd)/$2/lua-language-server-$VERSION ;;
esac

locate() {
    command -v lua-language-server ||
        { [ -x "$prefix/bin/lua-language-server" ] && echo "$prefix/bin/lua-language-server"; }
}

fail() {
    echo "$*" >&2
    exit 1
}

if [ "$1" = find ]; then
    locate || fail "lua-language-server is missing. 'make setup lint-lua' installs it, or put it on PATH."
elif ! locate >/dev/null; then
    command -v micromamba >/dev/null ||
        fail "Cannot install lua-language-server without micromamba. Put either of them on PATH, and try again."
    echo "install lua-language-server $VERSION in $prefix"
    micromamba create -q -y -p "$prefix" --override-channels -c conda-forge "lua-language-server=$VERSION"
fi
