// The files that the build puts inside the program: the Lua library, shaders, fonts and assets.
#pragma once
#include <stddef.h>

// A NUL follows the data, and is not counted in the size.
typedef struct {
    const char *name; // its path in the source tree, or "fonts/NAME"
    const char *data;
    size_t size;
} EmbeddedFile;

// Written by scripts/build/embed.sh. Ends with a NULL name.
extern const EmbeddedFile embedded_files[];

const EmbeddedFile *embedded_find(const char *name);
