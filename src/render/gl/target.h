// Render targets: framebuffers with a colour texture, and perhaps a depth texture.
#pragma once
#include "base/error.h"

#include <glad/gl.h>

typedef struct {
    int width, height, samples;
    GLenum format;
    bool depth;
} TargetShape;

typedef struct {
    int x, y, width, height;
} Area;

// All zero is an empty target.
typedef struct {
    TargetShape shape;
    GLuint framebuffer, color, depth;
} Target;

// Makes the target anew if its shape has changed.
bool target_prepare(Target *target, TargetShape shape, Error *error);
void target_bind(const Target *target);
// Binds the target, and clears its colour and its depth.
void target_clear(const Target *target, const float rgba[4]);
// Averages the samples of one target into the same place in another.
void target_copy(const Target *from, const Target *to, Area area);
// Fills the colour texture with RGBA, in GL_UNSIGNED_BYTE or GL_FLOAT, and leaves it bound.
void target_write(const Target *target, GLenum type, const void *pixels);
// Reads RGBA, in GL_UNSIGNED_BYTE or GL_FLOAT.
void target_read(const Target *target, Area area, GLenum type, void *pixels);
void target_free(Target *target);

static inline GLenum target_texture_kind(const Target *target) {
    return target->shape.samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D;
}
