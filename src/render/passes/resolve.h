#pragma once
#include "render/description.h"
#include "render/gl/target.h"

// Fills the bound framebuffer with the final colours of the float samples in `source`.
bool resolve_draw(const Target *source, const Description *description, Error *error);
