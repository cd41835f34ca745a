#pragma once
#include "render/description.h"

// The triangles that cast shadows, as shadows.glsl reads them. Positions count from the eye.

typedef union {
    float real[4];
    int32_t whole[4];
} Texel;

// An opacity map's one channel. They lie end to end in one buffer.
typedef struct {
    Image *image;
    Channel channel;
    int32_t first;
} Mask;

// A triangle is three texels, each a corner and a part of the normal. If any caster lets light
// through, two more follow: the UVs, and where the opacities of its front and back are.
enum { OPAQUE_TEXELS = 3, NOT_OPAQUE_TEXELS = 5 };

typedef struct {
    Buffer texels;
    size_t *draw_starts; // each draw's first texel, and then the end
    size_t stride;
    Buffer masks;
    size_t mask_size; // of them all
} Casters;

// Leaves `spare` zeroed texels at the start. Fails past `max_texels` texels, of either kind.
bool casters_gather(Casters *casters, const Description *description, size_t spare,
                    size_t max_texels, Error *error);
// Appends all that decides what is gathered, but for the eye.
void casters_cache_key(const Description *description, Buffer *key);
// Returns a new array of the masks' texels.
uint16_t *casters_read_masks(const Casters *casters);
void casters_free(Casters *casters);
