// Reads Netpbm and PFM files.
#pragma once
#include "image/image.h"

// PBM, PGM and PPM, as text or binary, PAM and PFM. Students' renderers write these, often through
// a shell that recodes them. stb_image reads only some, and on 16-bit ones overruns its buffer.
bool netpbm_recognises(const char *bytes, size_t size);
// A NUL must follow the bytes. What had to be repaired is added to `warning`.
Image *netpbm_decode(const char *bytes, size_t size, Error *warning, Error *error);
