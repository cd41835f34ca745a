#pragma once
#include "image/image.h"

// PGM and PPM, as text or binary, and PFM. Students' renderers write these, and stb_image reads
// only some of them; on 16-bit ones it reads past its own buffer.
bool netpbm_recognises(const char *bytes, size_t size);
// A NUL must follow the bytes.
Image *netpbm_decode(const char *bytes, size_t size, Error *error);
