// Runs a fragment shader over a rectangle of pixels.
#include "render/passes/screen.h"

#include "render/gl/shader.h"

GLuint screen_begin(const ScreenPass *pass, const char *text, Error *error) {
    glActiveTexture(GL_TEXTURE0);
    glBindSampler(0, 0);
    glBindTexture(target_texture_kind(pass->source), pass->source->color);
    // The driver may have rounded the number of samples up.
    GLint samples = 1;
    if (pass->source->shape.samples > 1)
        glGetTexLevelParameteriv(GL_TEXTURE_2D_MULTISAMPLE, 0, GL_TEXTURE_SAMPLES, &samples);
    Buffer prelude = {0};
    shader_define(&prelude, "SAMPLES", samples);
    const GLuint program =
        pass_use_program(pass->pipeline, prelude.data, "#include \"screen.vert\"", text, error);
    buffer_free(&prelude);
    return program;
}

void screen_draw(const ScreenPass *pass) {
    target_bind(pass->target);
    glViewport(pass->area.x, pass->area.y, pass->area.width, pass->area.height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindTexture(target_texture_kind(pass->source), 0);
    glUseProgram(0);
}
