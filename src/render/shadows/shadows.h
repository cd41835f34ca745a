#pragma once
#include "render/shadows/light_view.h"

// What shadows.glsl needs to follow a ray from any point to any light.

#define SHADOW_BUFFERS(X)                                                                          \
    X(SHADOW_CASTERS, "ml_casters") X(SHADOW_GRIDS, "ml_grids") X(SHADOW_MASKS, "ml_masks")
// NONE if no light has them; PERVIOUS if a caster lets light through.
#define SHADOW_KINDS(X) X(SHADOWS_NONE, ) X(SHADOWS_OPAQUE, ) X(SHADOWS_NOT_OPAQUE, )

enum { SHADOW_BUFFERS(AS_CONSTANT) SHADOW_BUFFER_COUNT };
typedef enum { SHADOW_KINDS(AS_CONSTANT) SHADOW_KIND_COUNT } ShadowKind;

// All zero is an empty set.
typedef struct {
    ShadowKind kind;
    GLuint buffers[SHADOW_BUFFER_COUNT], textures[SHADOW_BUFFER_COUNT];
    size_t capacities[SHADOW_BUFFER_COUNT]; // in bytes
    Buffer masks;                           // those that were last uploaded, each image retained
    Casters casters;
    Buffer key; // all that decided those, so that the next picture may keep them
    LightView views[MAX_LIGHTS];
} Shadows;

// Uploads and binds it all. `slots` has each light's place in the shaders' list.
bool shadows_load(Shadows *shadows, const Description *description, const int *slots, Error *error);
// Points the program in use at the buffers.
void shadows_connect(GLuint program);
void shadows_free(Shadows *shadows);
