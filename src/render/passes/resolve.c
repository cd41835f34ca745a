#include "render/passes/screen.h"

#include <stdio.h>

bool resolve_pass(const ScreenPass *pass, const RenderOptions *options, Error *error) {
    const bool srgb = options_encode(options);
    char text[128];
    snprintf(text, sizeof text, "#define CLAMPED %d\n#define SRGB %d\n#include \"resolve.frag\"",
             !options->keep_floats || options->clamp_floats, srgb);
    const GLuint program = screen_begin(pass, text, error);
    if (!program) return false;
    float background[4] = {0, 0, 0, options->background.transparent ? 0.0F : 1.0F};
    vector_store(options->background.color, background);
    // Decoded here to be encoded later, so that the background shows as it was given.
    for (int c = 0; srgb && c < 3; c++) background[c] = srgb_to_linear(background[c]);
    glUniform4fv(glGetUniformLocation(program, "ml_background"), 1, background);
    screen_draw(pass);
    return true;
}
