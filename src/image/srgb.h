// The sRGB transfer curve (IEC 61966-2-1), between linear light and encoded values. White is 1.
#pragma once
#include <math.h>

// Both directions continue the curve below 0 and above 1, and pass NaN through.
static inline float srgb_encode(float linear) {
    return linear <= 0.0031308F ? 12.92F * linear : 1.055F * powf(linear, 1 / 2.4F) - 0.055F;
}

static inline float srgb_decode(float encoded) {
    return encoded <= 0.04045F ? encoded / 12.92F : powf((encoded + 0.055F) / 1.055F, 2.4F);
}

// For a value that goes into an image: NaN, and anything below 0, becomes 0.
static inline float srgb_encode_nonnegative(float linear) {
    return linear > 0 ? srgb_encode(linear) : 0;
}
