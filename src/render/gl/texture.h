// The GL textures of images, and the samplers that filter them.
#pragma once
#include "base/lists.h"
#include "image/image.h"
#include "render/gl/device.h"

#include <glad/gl.h>

// clang-format off
#define WRAPS(X) X(WRAP_REPEAT, "repeat") X(WRAP_CLAMP, "clamp") X(WRAP_MIRROR, "mirror")
#define FILTERS(X) X(FILTER_LINEAR, "linear") X(FILTER_NEAREST, "nearest")
#define CHANNELS(X)                                                                       \
    X(CHANNEL_AUTO, "auto") X(CHANNEL_RED, "r") X(CHANNEL_GREEN, "g") X(CHANNEL_BLUE, "b") \
    X(CHANNEL_ALPHA, "a") X(CHANNEL_LUMINANCE, "luminance")
// clang-format on

typedef enum { WRAPS(AS_CONSTANT) WRAP_COUNT } Wrap;
typedef enum { FILTERS(AS_CONSTANT) FILTER_COUNT } Filter;
typedef enum { CHANNELS(AS_CONSTANT) CHANNEL_COUNT } Channel;

typedef struct {
    Wrap u, v;
} Wraps;

// How much R, G, B and A count in each channel.
extern const float channel_weights[CHANNEL_COUNT][4];

// One image may be needed in several forms.
typedef struct {
    enum { TEXELS_AS_STORED, TEXELS_DECODED, TEXELS_SLOPES } texels;
    Channel channel; // the channel and the wrap matter only for slopes
    Wraps wrap;
} TextureForm;

// All zero is an empty set.
typedef struct {
    GLuint made[WRAP_COUNT][WRAP_COUNT][FILTER_COUNT][2];
    int pixel_step;
} Samplers;

// Binds the image to a texture unit, uploading that form of it on first use.
bool texture_bind(const Device *device, GLuint unit, Image *image, TextureForm form, bool mipmaps,
                  Error *error);
// Makes the samplers choose mipmap levels as if the picture were `pixel_step` times as wide.
void samplers_set_step(Samplers *samplers, int pixel_step);
void sampler_bind(Samplers *samplers, GLuint unit, Wraps wrap, Filter filter, bool mipmaps);
void samplers_free(Samplers *samplers);
