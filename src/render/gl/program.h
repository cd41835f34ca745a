// A cache of linked programs, with the locations of their uniforms.
#pragma once
#include "base/intern.h"

#include <glad/gl.h>

enum { MAX_LOCATIONS = 48 };

typedef struct {
    GLuint id;
    GLint at[MAX_LOCATIONS]; // the locations of the uniforms that were named to program_add
} Program;

// A key is any string of bytes. All zero is an empty cache.
typedef struct {
    Intern keys;
    Buffer programs;
} ProgramCache;

// The pointer that either returns is valid until the next program is added.
const Program *program_find(const ProgramCache *cache, const void *key, size_t size);
const Program *program_add(ProgramCache *cache, const void *key, size_t size, GLuint id,
                           const char *const *uniforms, size_t uniform_count);
void program_cache_free(ProgramCache *cache);
