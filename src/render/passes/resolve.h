#pragma once
#include "render/frame.h"
#include "render/gl/target.h"

// Fills the bound framebuffer with the final colours of the float samples in `source`.
bool resolve_draw(const Target *source, const Frame *frame, Error *error);
