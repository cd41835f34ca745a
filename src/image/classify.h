// Guesses from its pixels what a texture was made for, where a model's file does not say.
#pragma once
#include "image/image.h"

typedef enum {
    MASK_IN_RED,
    MASK_IN_GREEN,
    MASK_IN_BLUE,
    MASK_IN_ALPHA,
    MASK_IN_BRIGHTNESS
} MaskChannel;

// Whether the alpha is mostly clear or solid, with nothing painted where it is clear. Games also
// keep gloss in alpha, which lies mostly in between, and masks for effects, which lie over paint.
bool image_alpha_is_cut_out(const Image *image);
// The channel that holds the mask, in an image that is used as one.
MaskChannel image_mask_channel(const Image *image);
