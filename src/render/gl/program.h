#pragma once
#include "base/intern.h"

#include <glad/gl.h>

enum { MAX_LOCATIONS = 48 };

// A linked program, and where those uniforms are that its maker looked up.
typedef struct {
    GLuint id;
    GLint at[MAX_LOCATIONS];
} Program;

// Programs, each under a key of its maker's choosing. All zero is an empty one.
typedef struct {
    Intern keys;
    Buffer programs;
} ProgramCache;

// These two give a program that is valid until the next addition.
const Program *program_find(const ProgramCache *cache, const void *key, size_t size);
const Program *program_add(ProgramCache *cache, const void *key, size_t size, GLuint id,
                           const char *const *uniforms, size_t uniform_count);
void program_cache_free(ProgramCache *cache);
