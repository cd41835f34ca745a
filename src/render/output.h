// Which steps of the output transform a picture has. shaders/output.glsl applies them.
#pragma once
#include "image/srgb.h"
#include "render/description.h"

static inline bool output_clamps(const RenderOptions *options) {
    return !options->keep_floats || options->clamp_floats;
}

// Whether the picture's colours are encoded as sRGB.
static inline bool output_encodes(const RenderOptions *options) {
    return options->color_space == SPACE_SRGB && options->view == VIEW_LIT;
}

// Whether the whole transform is the clamp that writing to an eight-bit target does by itself.
static inline bool output_is_plain(const RenderOptions *options) {
    return !options->keep_floats && options->color_space != SPACE_SRGB;
}

// Stores the colour that the transform turns into `shown`. The background and the marks are drawn
// in this colour, so that they appear exactly as the script gave them.
static inline void output_invert(const RenderOptions *options, Vector shown, float rgb[3]) {
    vector_store(shown, rgb);
    for (int c = 0; output_encodes(options) && c < 3; c++) rgb[c] = srgb_decode(rgb[c]);
}
