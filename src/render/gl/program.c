// Finds and adds programs by the bytes of their keys.
#include "render/gl/program.h"

const Program *program_find(const ProgramCache *cache, const void *key, size_t size) {
    uint32_t number = 0;
    if (!intern_find(&cache->keys, key, size, &number)) return NULL;
    return (const Program *)cache->programs.data + number;
}

const Program *program_add(ProgramCache *cache, const void *key, size_t size, GLuint id,
                           const char *const *uniforms, size_t uniform_count) {
    intern_add(&cache->keys, key, size);
    Program *program = BUFFER_PUSH(cache->programs, Program);
    *program = (Program){.id = id};
    for (size_t i = 0; i < uniform_count; i++)
        program->at[i] = glGetUniformLocation(id, uniforms[i]);
    return program;
}

void program_cache_free(ProgramCache *cache) {
    for (size_t i = 0; i < BUFFER_COUNT(cache->programs, Program); i++)
        glDeleteProgram(((const Program *)cache->programs.data)[i].id);
    intern_free(&cache->keys);
    buffer_free(&cache->programs);
}
