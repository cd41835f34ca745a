// Edits to a finished image, with which mistakes such as a flip or a wrong gamma are drawn.
#pragma once
#include "base/lists.h"
#include "image/image.h"

// clang-format off
#define RETOUCHES(X)                                                              \
    X(RETOUCH_FLIP_X, "flip_x") X(RETOUCH_FLIP_Y, "flip_y")                       \
    X(RETOUCH_SWAP, "swap")     /* red and blue */                                \
    X(RETOUCH_ENCODE, "encode") /* as sRGB */                                     \
    X(RETOUCH_DECODE, "decode")                                                   \
    X(RETOUCH_GAMMA, "gamma")   /* to the power of 1 / amount */                  \
    X(RETOUCH_SCALE, "scale")   /* by the amount */                               \
    X(RETOUCH_CLAMP, "clamp")                                                     \
    X(RETOUCH_WRAP, "wrap")     /* as a cast to eight bits does without a clamp */
// clang-format on

typedef enum { RETOUCHES(AS_CONSTANT) } Retouch;

// Returns a new image in floats. It keeps the coverage of a render.
Image *image_retouched(const Image *image, Retouch retouch, float amount);
// Returns a copy of `image` in floats, with the colours of `colors`, which is of the same size.
Image *image_recolored(const Image *image, const Image *colors);
// A new image in eight bits, which keeps the coverage of a render.
Image *image_in_8_bits(const Image *image);
