#pragma once
#include "render/gl/program.h"

// Uploads the camera and the lights. Returns the part of a variant that they decide, and puts each
// light's place in the shaders' list, which is sorted by kind, in `light_slots`.
Variant blocks_upload(const Description *description, int light_slots[MAX_LIGHTS]);
