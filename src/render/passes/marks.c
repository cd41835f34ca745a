// The pass that draws marks (lines, arrows and text) over the surfaces.
#include "render/gl/shader.h"
#include "render/passes/pass.h"
#include "render/strokes.h"

#include <sys/param.h>

enum { DEPTH_UNIT, TEXT_UNIT, STROKE_ATTRIBUTES = 4 };

Buffer marks_prelude(int samples) {
    Buffer prelude = {0};
    shader_define(&prelude, "SAMPLES", samples);
#define DEFINE_KIND(constant, name) shader_define(&prelude, #constant, constant);
    MARK_KINDS(DEFINE_KIND)
    blocks_declare(&prelude);
    return prelude;
}

// Draws strokes that share their letters, halo and `on_top`.
static bool draw_run(Pipeline *pipeline, GLuint program, const Stroke *strokes, size_t count,
                     Error *error) {
    const Mark *mark = strokes->mark;
    if (mark->letters) {
        if (!texture_bind(pipeline->device, TEXT_UNIT, mark->letters, (TextureForm){0}, false,
                          error))
            return false;
        sampler_bind(&pipeline->samplers, TEXT_UNIT, (Wraps){WRAP_CLAMP, WRAP_CLAMP},
                     FILTER_NEAREST, false);
        glUniform2f(glGetUniformLocation(program, "ml_text_size"), (float)mark->letters->width,
                    (float)mark->letters->height);
    }
    glUniform1f(glGetUniformLocation(program, "ml_halo"), mark->light_halo ? 1.0F : 0.0F);
    glUniform1i(glGetUniformLocation(program, "ml_on_top"), mark->on_top);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(count * sizeof *strokes), strokes, GL_STREAM_DRAW);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, (GLsizei)count);
    return true;
}

static bool draw_strokes(Pipeline *pipeline, GLuint program, Error *error) {
    GLint usual_array = 0;
    GLuint array = 0, buffer = 0;
    glGetIntegerv(GL_VERTEX_ARRAY_BINDING, &usual_array);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    for (GLuint i = 0; i < STROKE_ATTRIBUTES; i++) {
        glVertexAttribPointer(i, 4, GL_FLOAT, GL_FALSE, sizeof(Stroke),
                              buffer_offset(i * sizeof(float[4])));
        glVertexAttribDivisor(i, 1);
        glEnableVertexAttribArray(i);
    }
    Buffer list = strokes_create(pipeline->description);
    const Stroke *strokes = (const Stroke *)list.data;
    const size_t count = BUFFER_COUNT(list, Stroke);
    bool drawn = true;
    for (size_t first = 0, end = 0; drawn && first < count; first = end) {
        const Mark *mark = strokes[first].mark;
        while (end < count && strokes[end].mark->letters == mark->letters &&
               strokes[end].mark->on_top == mark->on_top &&
               strokes[end].mark->light_halo == mark->light_halo)
            end++;
        drawn = draw_run(pipeline, program, strokes + first, end - first, error);
    }
    buffer_free(&list);
    glBindVertexArray((GLuint)usual_array);
    glDeleteVertexArrays(1, &array);
    glDeleteBuffers(1, &buffer);
    return drawn;
}

bool marks_pass(const Pass *pass, Error *error) {
    Pipeline *pipeline = pass->pipeline;
    if (!pipeline->description->mark_count) return true;
    pipeline_reset_state();
    const Target *target = pass->target;
    Buffer prelude = marks_prelude(target->shape.samples);
    const GLuint program = pass_use_program(pipeline, prelude.data, "#include \"marks.vert\"",
                                            "#include \"marks.frag\"", error);
    buffer_free(&prelude);
    if (!program) return false;
    const Area area = pass->viewport;
    glUniform4f(glGetUniformLocation(program, "ml_viewport"), (float)area.x, (float)area.y,
                (float)area.width, (float)area.height);
    glUniform2i(glGetUniformLocation(program, "ml_last_pixel"), target->shape.width - 1,
                MIN(target->shape.height, area.y + area.height) - 1);
    glUniform1i(glGetUniformLocation(program, "ml_depths"), DEPTH_UNIT);
    glUniform1i(glGetUniformLocation(program, "ml_text"), TEXT_UNIT);
    // The shader reads the depths, which it may not while they are attached.
    const GLenum kind = target_texture_kind(target);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, kind, 0, 0);
    glActiveTexture(GL_TEXTURE0 + DEPTH_UNIT);
    glBindSampler(DEPTH_UNIT, 0);
    glBindTexture(kind, target->depth);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    const bool drawn = draw_strokes(pipeline, program, error);
    glActiveTexture(GL_TEXTURE0 + DEPTH_UNIT);
    glBindTexture(kind, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, kind, target->depth, 0);
    return drawn;
}
