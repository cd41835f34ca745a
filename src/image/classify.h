#pragma once
#include "image/image.h"

// Tells from its pixels what a texture was made for, where a model's file does not say.

typedef enum {
    MASK_IN_RED,
    MASK_IN_GREEN,
    MASK_IN_BLUE,
    MASK_IN_ALPHA,
    MASK_IN_BRIGHTNESS
} MaskPlace;

// Whether the alpha is clear here and solid there, with little between. Gloss, which some games
// keep in alpha, is mostly between.
bool image_alpha_is_cut_out(const Image *image);
// Where an image that serves as a mask has it.
MaskPlace image_mask_place(const Image *image);
