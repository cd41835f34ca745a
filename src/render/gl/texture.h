#pragma once
#include "render/gl/program.h"

// Binds the material's maps that the variant uses, uploading each image on first use.
bool texture_bind_maps(const Material *material, Variant variant, const Program *program, bool srgb,
                       Error *error);
