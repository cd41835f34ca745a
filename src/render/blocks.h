// The uniform blocks: one for the lights of a description, and one for its camera.
// Positions in both are relative to the eye.
#pragma once
#include "render/description.h"

// What the lights need of a program. Each switch is compiled in, as its name in capitals.
// clang-format off
#define LIGHTING_SWITCHES(X)                                                       \
    X(bool, attenuation)       /* some light fades with distance */                \
    X(bool, light_ambient)     /* some light has an ambient colour */              \
    X(bool, colored_lights)    /* some light is not white or grey */               \
    X(bool, separate_specular) /* some light's Ls differs from its Ld */           \
    X(bool, fixed_lights)      /* there are so few that `starts` is compiled in */
// clang-format on

typedef struct {
    LIGHTING_SWITCHES(AS_MEMBER)
    uint8_t starts[LIGHT_KIND_COUNT + 1]; // where each kind begins in the shaders' sorted list
} Lighting;

// All zero is an empty set.
typedef struct {
    GLuint lights, camera;
} Blocks;

// Adds the GLSL that declares the blocks.
void blocks_declare(Buffer *prelude);
// Points a newly linked program at the blocks.
void blocks_connect(GLuint program);
// The shaders get the lights sorted by kind. slots[i] is set to the index that light i has there.
Lighting blocks_upload_lights(Blocks *blocks, const Description *description,
                              int slots[MAX_LIGHTS]);
void blocks_upload_camera(Blocks *blocks, const Camera *camera, Size size);
void blocks_free(Blocks *blocks);
