// Shadows are rays from each pixel to each light, traced in shadows.glsl. This module gives that
// shader its data, and keeps the data from picture to picture while it stays right.
#pragma once
#include "render/shadows/light_view.h"

#define SHADOW_BUFFERS(X)                                                                          \
    X(SHADOW_CASTERS, "ml_casters") X(SHADOW_GRIDS, "ml_grids") X(SHADOW_MASKS, "ml_masks")
// NONE if nothing is shadowed, and NOT_OPAQUE if some caster lets light through.
#define SHADOW_KINDS(X) X(SHADOWS_NONE, ) X(SHADOWS_OPAQUE, ) X(SHADOWS_NOT_OPAQUE, )

enum { SHADOW_BUFFERS(AS_CONSTANT) SHADOW_BUFFER_COUNT };
typedef enum { SHADOW_KINDS(AS_CONSTANT) SHADOW_KIND_COUNT } ShadowKind;

// All zero is an empty set.
typedef struct {
    ShadowKind kind;
    bool far_lamps;   // some point or spot light has its grid on a plane
    bool may_overrun; // one pixel might need more tests than llvmpipe allows, so that must be
                      // checked
    size_t max_tests; // at one pixel, over all the lights
    GLuint buffers[SHADOW_BUFFER_COUNT], textures[SHADOW_BUFFER_COUNT];
    size_t capacities[SHADOW_BUFFER_COUNT]; // in bytes
    Buffer masks; // the masks that were last uploaded, with their images retained
    Casters casters;
    Buffer key; // everything that the casters were gathered from
    Backdrops backdrops;
    LightView views[MAX_LIGHTS];
} Shadows;

// Updates the buffers and binds them. `slots` has each light's index in the shaders' sorted list.
bool shadows_load(Shadows *shadows, const Description *description, const int *slots, Error *error);
// Points the program in use at the buffers.
void shadows_connect(GLuint program);
void shadows_free(Shadows *shadows);
