#pragma once
#include "base/error.h"

#include <glad/gl.h>

typedef struct {
    int width, height, samples;
    GLenum format;
    bool depth;
} TargetShape;

// A framebuffer with a colour texture. All zero is an empty one.
typedef struct {
    TargetShape shape;
    GLuint framebuffer, color, depth;
} Target;

// Binds the target, making it anew only if its shape has changed.
bool target_bind(Target *target, TargetShape shape, Error *error);
void target_free(Target *target);

static inline GLenum target_texture_kind(const Target *target) {
    return target->shape.samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D;
}
