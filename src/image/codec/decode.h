// Reads the image formats that need no child process.
#pragma once
#include "image/image.h"

// Tells JPEG, Netpbm and stb_image's formats apart by their content. A file that lacks
// any of its pixels is refused. `name` is for messages. A NUL must follow the bytes. `warning` says
// what was repaired, or is left empty.
Image *image_decode(const void *bytes, size_t size, const char *name, Error *warning, Error *error);
