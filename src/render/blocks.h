#pragma once
#include "render/description.h"

// The uniform blocks: one for the lights of a description, and one for the camera of a pass.
// Positions in both count from the description's eye.

// What the lights need of a program, each compiled in as NAME in capitals.
#define LIGHTING_SWITCHES(X)                                                                       \
    X(bool, attenuation)                                                                           \
    X(bool, light_ambient)                                                                         \
    X(bool, colored_lights)                                                                        \
    X(bool, separate_specular)                                                                     \
    X(bool, fixed_lights) /* so few that `starts` is compiled in as well */

typedef struct {
    LIGHTING_SWITCHES(AS_MEMBER)
    uint8_t starts[LIGHT_KIND_COUNT + 1]; // where each kind begins in the shaders' sorted list
} Lighting;

// All zero is an empty set.
typedef struct {
    GLuint lights, camera;
} Blocks;

// Adds the GLSL that declares them.
void blocks_declare(Buffer *prelude);
// Points a newly linked program at them.
void blocks_connect(GLuint program);
// Puts each light's place in the shaders' list in `slots`.
Lighting blocks_upload_lights(Blocks *blocks, const Description *description,
                              int slots[MAX_LIGHTS]);
void blocks_upload_camera(Blocks *blocks, const Camera *camera, float aspect, Vector origin);
void blocks_free(Blocks *blocks);
