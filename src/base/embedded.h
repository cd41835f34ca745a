#pragma once
#include <stddef.h>

// A file that the build put inside the program. A NUL follows its data.
typedef struct {
    const char *name; // its path in the source tree, or "fonts/NAME"
    const char *data;
    size_t size;
} EmbeddedFile;

// Written by scripts/build/embed.sh. Ends with a NULL name.
extern const EmbeddedFile embedded_files[];

const EmbeddedFile *embedded_find(const char *name);
