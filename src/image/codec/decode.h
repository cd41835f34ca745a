#pragma once
#include "image/image.h"

// Reads Netpbm files and everything that stb_image does, told apart by content. A file that lacks
// any of its pixels is refused. `name` is for messages. A NUL must follow the bytes. `warning` says
// what was repaired, or is left empty.
Image *image_decode(const void *bytes, size_t size, const char *name, Error *warning, Error *error);
