// The triangles that cast shadows, laid out as shadows.glsl reads them.
#pragma once
#include "render/description.h"

typedef union {
    float real[4];
    int32_t whole[4];
} Texel;

// The one channel of an opacity map that holds its mask. All the masks share a buffer, end to end.
typedef struct {
    Image *image;
    Channel channel;
    int32_t first; // its first texel in that buffer
} Mask;

// A triangle takes three texels. Each has a corner in xyz, and one component of the normal in w.
// If any caster lets light through, every triangle takes two more. They hold its UVs, and the
// indices of the opacity records of its front and its back.
enum { OPAQUE_TEXELS = 3, NOT_OPAQUE_TEXELS = 5 };
enum { LIGHT_TEXELS = 2 };

typedef struct {
    Vector anchor;       // the point in the world that the corners are relative to
    Buffer texels;       // the lights' texels, then the opacity records, then the triangles
    size_t *draw_starts; // each draw's first texel, and then the end of the last draw
    size_t stride;       // texels per triangle
    Buffer masks;        // of Mask
    size_t mask_size;    // the number of texels in all the masks
} Casters;

// Chooses the anchor. It stays where it is while the camera moves about an ordinary scene.
Vector casters_choose_anchor(const Description *description);
// The lights' texels are left as zeros. Fails if the casters or the masks exceed `max_texels`.
bool casters_gather(Casters *casters, const Description *description, Vector anchor,
                    size_t max_texels, Error *error);
// Appends everything that casters_gather reads from the description.
void casters_cache_key(const Description *description, Buffer *key);
// Returns a new array of the masks' texels.
uint16_t *casters_read_masks(const Casters *casters);
void casters_free(Casters *casters);
