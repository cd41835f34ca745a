#pragma once
#include "render/description.h"

#include <glad/gl.h>

// What a program is specialised for. Values that merely change between frames are not here.
typedef struct {
    uint8_t shading, normals, view, maps; // `maps` has a bit for each MapSlot
    bool colors, fresnel, two_sided, blended;
    bool attenuation, light_ambient, tinted, own_specular; // whether any light has these
    bool counted; // the light counts below are compiled in, and not read from the description
    uint8_t light_ends[LIGHT_KINDS];
} Variant;

typedef enum {
    U_AMBIENT,
    U_DIFFUSE,
    U_SPECULAR,
    U_EMISSIVE,
    U_SHININESS,
    U_OPACITY,
    U_BUMP_STRENGTH,
    U_MAP_PLACEMENT,
    U_MAP_MIX,
    U_MAP_BASE,
    U_SIDE,
    U_MIRROR,
    U_OPACITY_RANGE,
    U_WIRE_COLOR,
    U_QUERY,
    U_COUNT
} UniformName;

typedef struct {
    GLuint id;
    GLint at[U_COUNT];
} Program;

// Makes the variant current with the model's uniforms set, compiling it on first use.
bool program_use(Reflection *reflection, Variant variant, Program *program, Error *error);
