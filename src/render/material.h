#pragma once
#include "render/variant.h"

// These give a material's values to the program that is in use.

// Its coefficients, and its reflection model's uniforms.
void material_set_values(const Material *material, const Program *program);

typedef struct {
    const Device *device;
    Samplers *samplers;
    ColorSpace color_space;
} MapSetting;

// Those of its maps that the variant uses.
bool material_bind_maps(const Material *material, const Variant *variant, const Program *program,
                        MapSetting setting, Error *error);
