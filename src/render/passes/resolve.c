#include "render/passes/resolve.h"

#include "render/gl/shader.h"

typedef struct {
    int samples, clamped, srgb;
} ResolveKey;

static const Program *program_for(ProgramCache *programs, ResolveKey key, Error *error) {
    static const char *const uniforms[] = {"u_background"};
    const Program *program = program_find(programs, &key, sizeof key);
    if (program) return program;
    Buffer prelude = {0};
    shader_define(&prelude, "SAMPLES", key.samples);
    shader_define(&prelude, "CLAMPED", key.clamped);
    shader_define(&prelude, "SRGB", key.srgb);
    const GLuint id = glCreateProgram();
    const bool built =
        shader_attach(id, GL_VERTEX_SHADER, "", "#include \"resolve.vert\"", error) &&
        shader_attach(id, GL_FRAGMENT_SHADER, prelude.data, "#include \"resolve.frag\"", error) &&
        shader_link(id, error);
    buffer_free(&prelude);
    if (built) return program_add(programs, &key, sizeof key, id, uniforms, COUNT_OF(uniforms));
    glDeleteProgram(id);
    return NULL;
}

bool resolve_pass(ProgramCache *programs, const RenderOptions *options, const Target *source,
                  const Target *target, Error *error) {
    const bool srgb = options->color_space == SPACE_SRGB && options->view == VIEW_LIT;
    glActiveTexture(GL_TEXTURE0);
    glBindSampler(0, 0);
    glBindTexture(target_texture_kind(source), source->color);
    // The driver may have rounded the number of samples up.
    GLint samples = 1;
    if (source->shape.samples > 1)
        glGetTexLevelParameteriv(GL_TEXTURE_2D_MULTISAMPLE, 0, GL_TEXTURE_SAMPLES, &samples);
    const Program *program =
        program_for(programs, (ResolveKey){samples, !options->keep_floats, srgb}, error);
    if (!program) return false;

    float background[4] = {0, 0, 0, options->background.transparent ? 0.0F : 1.0F};
    vector_store(options->background.color, background);
    // Decoded here to be encoded later, so that the background shows as it was given.
    for (int c = 0; srgb && c < 3; c++) background[c] = srgb_to_linear(background[c]);
    glUseProgram(program->id);
    glUniform4fv(program->at[0], 1, background);
    target_bind(target);
    glViewport(0, 0, source->shape.width, source->shape.height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindTexture(target_texture_kind(source), 0);
    return true;
}
