// Reads an image file of any format.
#pragma once
#include "image/image.h"

// `warning` says what was repaired, or is left empty.
Image *picture_load(const char *path, Error *warning, Error *error);
// `name` is for messages. A NUL must follow the bytes.
Image *picture_decode(const void *bytes, size_t size, const char *name, Error *warning,
                      Error *error);
