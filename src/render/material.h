// Gives a material's values and maps to the program that is in use.
#pragma once
#include "render/variant.h"

// Sets the material's coefficients, and its reflection model's uniforms.
void material_set_values(const Material *material, const Program *program);

typedef struct {
    const Device *device;
    Samplers *samplers;
    ColorSpace color_space;
    int pixel_step;
} MapSetting;

// Binds the maps that the variant uses, and sets their uniforms.
bool material_bind_maps(const Material *material, const Variant *variant, const Program *program,
                        MapSetting setting, Error *error);
// The channel of an opacity map that holds the mask.
Channel material_mask_channel(const Map *map);
// The scale and offset from UVs to a point in the image, counted from its top left corner.
void material_map_placement(const Map *map, float placement[4]);
// Whether the slot has a map whose three colours are used as they are.
bool material_map_is_plain(const Material *material, MapSlot slot);
