#include "render/passes/resolve.h"

#include "base/intern.h"
#include "render/gl/shader.h"

static GLuint program_for(int samples, bool clamped, bool srgb, Error *error) {
    static Intern variants;
    static Buffer programs;
    const int key[3] = {samples, clamped, srgb};
    uint32_t number = 0;
    if (intern_find(&variants, key, sizeof key, &number))
        return ((const GLuint *)programs.data)[number];

    Buffer defines = {0};
    buffer_printf(&defines, "#define SAMPLES %d\n#define CLAMPED %d\n#define SRGB %d\n", samples,
                  clamped, srgb);
    const GLuint program = glCreateProgram();
    const bool built =
        shader_attach(program, GL_VERTEX_SHADER, "", "#include \"resolve.vert\"", error) &&
        shader_attach(program, GL_FRAGMENT_SHADER, defines.data, "#include \"resolve.frag\"",
                      error) &&
        shader_link(program, error);
    buffer_free(&defines);
    if (!built) {
        glDeleteProgram(program);
        return 0;
    }
    intern_add(&variants, key, sizeof key);
    *BUFFER_PUSH(programs, GLuint) = program;
    return program;
}

bool resolve_draw(const Target *source, const Description *description, Error *error) {
    const bool srgb = description->srgb && description->view == VIEW_LIT;
    glActiveTexture(GL_TEXTURE0);
    glBindSampler(0, 0);
    glBindTexture(target_texture_kind(source), source->color);
    // The driver may have rounded the number of samples up.
    GLint samples = 1;
    if (source->shape.samples > 1)
        glGetTexLevelParameteriv(GL_TEXTURE_2D_MULTISAMPLE, 0, GL_TEXTURE_SAMPLES, &samples);
    const GLuint program = program_for(samples, !description->keep_floats, srgb, error);
    if (!program) return false;

    float background[4] = {0, 0, 0, description->transparent ? 0.0F : 1.0F};
    vector_store(description->background, background);
    // Decoded here to be encoded later, so that the background shows as it was given.
    for (int c = 0; srgb && c < 3; c++) background[c] = srgb_to_linear(background[c]);
    glUseProgram(program);
    glUniform4fv(glGetUniformLocation(program, "u_background"), 1, background);
    glViewport(0, 0, source->shape.width, source->shape.height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindTexture(target_texture_kind(source), 0);
    return true;
}
