#!/bin/sh
# glad.sh FOLDER: has glad write the OpenGL loader, as FOLDER/src/gl.c and FOLDER/include/glad/gl.h.
# glad 1 and glad 2 each refuse the other's flags, so both are tried.
set -eu

folder=$1
rm -rf "$folder"
if complaint=$(glad --quiet --reproducible --api gl:core=3.3 --extensions '' --out-path "$folder" c 2>&1); then
    exit 0
fi
if ! glad --quiet --reproducible --spec gl --api gl=3.3 --profile core --extensions '' --generator c \
    --no-loader --out-path "$folder"; then
    printf 'glad failed with the flags of glad 1, above, and with those of glad 2:\n%s\n' "$complaint" >&2
    exit 1
fi

# The sources know only the names of glad 2.
cat >"$folder/include/glad/gl.h" <<'END'
#pragma once
#include <glad/glad.h>

static inline int gladLoadGL(void (*(*find)(const char *))(void)) {
    return gladLoadGLLoader((GLADloadproc)find);
}
END
mv "$folder/src/glad.c" "$folder/src/gl.c"
