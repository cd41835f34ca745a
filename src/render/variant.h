#pragma once
#include "render/blocks.h"
#include "render/shadows/shadows.h"

// The programs that draw meshes.

// clang-format off
#define LAYERS(X)                                                                        \
    X(LAYER_OPAQUE, )            /* what hides whatever is behind it */                   \
    X(LAYER_BLENDED, )          /* what is left */                                       \
    X(LAYER_WIRE, )                                                                      \
    X(LAYER_EVALUATE, )         /* no mesh, but the model alone */                       \
    X(LAYER_PROBE, )            /* whatever can be seen, writing values of the equation */

// These too are compiled in, each as NAME in capitals.
#define VARIANT_CHOICES(X) \
    X(uint8_t, shading) X(uint8_t, normals) X(uint8_t, view) X(uint8_t, layer) X(uint8_t, shadows) \
    X(uint8_t, affine)
#define VARIANT_SWITCHES(X) X(bool, colors) X(bool, two_sided) X(bool, distant_viewer) X(bool, flat_inputs) \
    MATERIAL_SWITCHES(X) REFLECTION_SWITCHES(X)

// What a probe's program can write: four floats, as a named vector and a named number.
#define PROBE_SITE_VALUES(X)                               \
    X(PROBE_WEIGHTS, "weights", "opacity")                 \
    X(PROBE_PIXEL_POSITION, "pixel_position", "u")         \
    X(PROBE_PIXEL_NORMAL, "pixel_normal", "v")             \
    X(PROBE_PIXEL_VIEW, "pixel_view", NULL)                \
    X(PROBE_POSITION, "position", NULL)                    \
    X(PROBE_NORMAL, "normal", "shininess")                 \
    X(PROBE_VIEW, "view", "alpha")                         \
    X(PROBE_KA, "ka", NULL)                                \
    X(PROBE_KD, "kd", NULL)                                \
    X(PROBE_KS, "ks", NULL)                                \
    X(PROBE_KE, "ke", NULL)

#define PROBE_LIGHT_VALUES(X)                              \
    X(PROBE_L, "L", "attenuation")                         \
    X(PROBE_D, "D", "spot")                                \
    X(PROBE_S, "S", "fresnel")                             \
    X(PROBE_AMBIENT, "ambient", "visibility")              \
    X(PROBE_DIFFUSE, "diffuse", NULL)                      \
    X(PROBE_SPECULAR, "specular", NULL)

// The uniforms that the shaders declare for themselves, each as ml_NAME.
#define DRAW_UNIFORMS(X)                                                        \
    X(vec4, map_placement) X(mat4, map_mix) X(float, map_base) X(int, map_wrap) \
    X(float, side) X(float, mirror) X(vec2, opacity_range) X(vec3, wire_color)  \
    X(float, green) X(ivec4, query) X(vec3, eye_from_anchor)
// clang-format on

typedef enum { LAYERS(AS_CONSTANT) LAYER_COUNT } Layer;
enum { PROBE_SITE_VALUES(AS_CONSTANT) PROBE_SITE_VALUE_COUNT };
enum { PROBE_LIGHT_VALUES(AS_CONSTANT) PROBE_LIGHT_VALUE_COUNT };

// Indices into a program's `at`.
#define AS_LOCATION(Type, name) AT_##name,
enum { MATERIAL_VALUES(AS_LOCATION) DRAW_UNIFORMS(AS_LOCATION) LOCATION_COUNT };

// What a program is specialised for. Values that merely change between pictures are not here. It
// is a key, so it holds single bytes alone, which leave no padding.
typedef struct {
    VARIANT_CHOICES(AS_MEMBER)
    VARIANT_SWITCHES(AS_MEMBER)
    bool maps[MAP_COUNT];
    bool plain_maps[MAP_COUNT]; // its three colours are used as they are
    Lighting lighting;
} Variant;

// The part of a variant that a material's switches decide.
void variant_take_switches(Variant *variant, const Material *material);
// What stands before a stage's own text: the constants, the variant, and all that C feeds.
Buffer variant_prelude(const Variant *variant, GLenum stage);
// The step at which the driver refused a model's GLSL, if it did.
typedef enum { NOT_REJECTED, REJECTED_COMPILING, REJECTED_LINKING } Rejection;

// Compiles on first use.
const Program *variant_program(const Variant *variant, ReflectionCode *code, Rejection *rejection,
                               Error *error);
