// Runs a fragment shader over a rectangle of pixels.
#include "render/passes/screen.h"

#include "render/gl/shader.h"

static GLuint program_for(ProgramCache *programs, const Buffer *text, Error *error) {
    const Program *program = program_find(programs, text->data, text->size);
    if (program) return program->id;
    const GLuint id = glCreateProgram();
    if (shader_attach(id, GL_VERTEX_SHADER, "", "#include \"screen.vert\"", error) &&
        shader_attach(id, GL_FRAGMENT_SHADER, "", text->data, error) && shader_link(id, error))
        return program_add(programs, text->data, text->size, id, NULL, 0)->id;
    glDeleteProgram(id);
    return 0;
}

GLuint screen_begin(const ScreenPass *pass, const char *text, Error *error) {
    glActiveTexture(GL_TEXTURE0);
    glBindSampler(0, 0);
    glBindTexture(target_texture_kind(pass->source), pass->source->color);
    // The driver may have rounded the number of samples up.
    GLint samples = 1;
    if (pass->source->shape.samples > 1)
        glGetTexLevelParameteriv(GL_TEXTURE_2D_MULTISAMPLE, 0, GL_TEXTURE_SAMPLES, &samples);
    Buffer whole = {0};
    shader_define(&whole, "SAMPLES", samples);
    buffer_printf(&whole, "%s", text);
    const GLuint program = program_for(pass->programs, &whole, error);
    buffer_free(&whole);
    glUseProgram(program);
    return program;
}

void screen_draw(const ScreenPass *pass) {
    target_bind(pass->target);
    glViewport(pass->area.x, pass->area.y, pass->area.width, pass->area.height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindTexture(target_texture_kind(pass->source), 0);
    glUseProgram(0);
}
