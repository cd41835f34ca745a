// Opens libcairo, and looks up each of its functions once.
#include "image/draw/cairo_library.h"

const Cairo *cairo_library(Error *error) {
    static Cairo functions;
    static bool found;
    if (found) return &functions;
    void *library = loader_open("libcairo.so.2");
    found = library CAIRO_FUNCTIONS(LOADER_AND_FIND);
    if (found) return &functions;
    error_set(error, "drawing a plot needs Cairo 1.16 or later (libcairo.so.2); on Debian or "
                     "Ubuntu: sudo apt install libcairo2");
    return NULL;
}
