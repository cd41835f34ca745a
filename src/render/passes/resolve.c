// The pass that averages float samples into pixels, and applies the output transform.
#include "render/passes/screen.h"

#include "render/output.h"

#include <stdio.h>

bool resolve_pass(const ScreenPass *pass, const RenderOptions *options, Error *error) {
    char text[128];
    snprintf(text, sizeof text, "#define CLAMPED %d\n#define SRGB %d\n#include \"resolve.frag\"",
             output_clamps(options), output_encodes(options));
    const GLuint program = screen_begin(pass, text, error);
    if (!program) return false;
    float background[4] = {0, 0, 0, options->background.transparent ? 0.0F : 1.0F};
    output_invert(options, options->background.color, background);
    glUniform4fv(glGetUniformLocation(program, "ml_background"), 1, background);
    screen_draw(pass);
    return true;
}
