// What the passes share.
#include "render/passes/pass.h"

#include "render/gl/device.h"
#include "render/gl/shader.h"

void pass_begin(const Pass *pass) {
    const Area area = pass->viewport;
    target_bind(pass->target);
    glViewport(area.x, area.y, area.width, area.height);
}

GLuint pass_use_program(Pipeline *pipeline, const char *prelude, const char *vertex,
                        const char *fragment, Error *error) {
    Buffer key = {0};
    buffer_printf(&key, "%s%s%s", prelude, vertex, fragment);
    const Program *program = program_find(&pipeline->pass_programs, key.data, key.size);
    if (!program) {
        const GLuint id = glCreateProgram();
        if (shader_attach(id, GL_VERTEX_SHADER, prelude, vertex, error) &&
            shader_attach(id, GL_FRAGMENT_SHADER, prelude, fragment, error) &&
            shader_link(id, error)) {
            blocks_connect(id);
            program = program_add(&pipeline->pass_programs, key.data, key.size, id, NULL, 0);
        } else {
            glDeleteProgram(id);
            // If the GPU was reset, that is the cause to report.
            device_check("compiling a shader", error);
        }
    }
    buffer_free(&key);
    if (!program) return 0;
    glUseProgram(program->id);
    return program->id;
}
