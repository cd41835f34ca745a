// Shader variants. The mesh shaders are compiled once for each combination of switches that is
// drawn, so that no pixel pays for a feature that its material or lights do not use.
#pragma once
#include "render/blocks.h"
#include "render/shadows/shadows.h"

// clang-format off
// A layer is the kind of fragment that a pass draws.
#define LAYERS(X)                                                                     \
    X(LAYER_OPAQUE, )   /* fragments that hide what is behind them */                 \
    X(LAYER_BLENDED, )  /* translucent fragments */                                   \
    X(LAYER_WIRE, )                                                                   \
    X(LAYER_EVALUATE, ) /* no mesh, only the reflection model */                      \
    X(LAYER_PROBE, )    /* every fragment, writing a probe's values for its colour */

// Each of these is compiled into the shaders, as its name in capitals.
#define VARIANT_CHOICES(X) \
    X(uint8_t, shading) X(uint8_t, normals) X(uint8_t, view) X(uint8_t, layer) X(uint8_t, shadows) \
    X(uint8_t, affine)
#define VARIANT_SWITCHES(X)                                                              \
    X(bool, colors)         /* the mesh has vertex colours */                            \
    X(bool, two_sided)      /* one draw call has both fronts and backs */                \
    X(bool, distant_viewer) /* V is the same at every point */                           \
    X(bool, far_lamps)      /* as in Shadows */                                          \
    X(bool, copy_uniforms)  /* uniforms go through the vertex stage; see getters.glsl */ \
    MATERIAL_SWITCHES(X) REFLECTION_SWITCHES(X)

// The values that a probe can ask for. Each is four floats, and has a name for xyz and a name for w.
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
    X(vec4, map_placement) X(mat4, map_mix) X(float, map_base) X(ivec2, map_wrap) \
    X(float, side) X(float, mirror) X(vec2, opacity_range) X(vec3, wire_color)  \
    X(float, normal_y_sign) X(ivec4, query) X(vec3, eye_from_anchor) \
    X(ivec2, loop_check)

// What a program with `check_loops` draws.
#define LOOP_REPORTS(X)                                                                 \
    X(LOOP_REPORT_IN_PICTURE, ) /* the picture, with NaN where a loop was cut short */  \
    X(LOOP_REPORT_ALONE, )      /* that NaN, and none of the model's own */             \
    X(LOOP_REPORT_NONE, )       /* no NaN at all */
// clang-format on

// The turns that a model's loops get at one site, over all the lights.
enum { MAX_LOOP_TURNS = 262144 };
enum { LOOP_REPORTS(AS_CONSTANT) };

typedef enum { LAYERS(AS_CONSTANT) LAYER_COUNT } Layer;
enum { PROBE_SITE_VALUES(AS_CONSTANT) PROBE_SITE_VALUE_COUNT };
enum { PROBE_LIGHT_VALUES(AS_CONSTANT) PROBE_LIGHT_VALUE_COUNT };

// Indices into a program's `at`.
#define AS_LOCATION(Type, name) AT_##name,
enum { MATERIAL_VALUES(AS_LOCATION) DRAW_UNIFORMS(AS_LOCATION) LOCATION_COUNT };

// What a program is specialised for. Its bytes are the key of the program cache, so every member is
// one byte wide, which leaves no padding.
typedef struct {
    VARIANT_CHOICES(AS_MEMBER)
    VARIANT_SWITCHES(AS_MEMBER)
    bool maps[MAP_COUNT];
    bool plain_maps[MAP_COUNT]; // the map's RGB is used with no gain, base or channel
    bool second_uv_maps[MAP_COUNT];
    Lighting lighting;
} Variant;

// Copies the switches of a material and of its reflection model into the variant.
void variant_take_switches(Variant *variant, const Material *material);
// The GLSL that goes before a stage's own: constants, switches, and the declarations of its inputs.
Buffer variant_prelude(const Variant *variant, GLenum stage);
// The step at which a model's GLSL failed, if it did.
typedef enum { NOT_REJECTED, REJECTED_COMPILING, REJECTED_LINKING, REJECTED_LOOPING } Rejection;

// The variant's program for this model, which is compiled on first use.
const Program *variant_program(const Variant *variant, ReflectionCode *code, Rejection *rejection,
                               Error *error);
