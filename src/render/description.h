// A description: everything that decides a picture, as plain data.
//
// The fields are listed in X macros. From each list come a struct, the code in
// src/api/description.c that reads it from a Lua table with exactly those keys, and the constants
// that the shaders get.
#pragma once
#include "geometry/transform.h"
#include "render/draws.h"
#include "render/gl/program.h"
#include "render/gl/texture.h"

enum { MAX_LIGHTS = 128 };

// clang-format off
#define SHADINGS(X) X(SHADING_FLAT, "flat") X(SHADING_GOURAUD, "gouraud") X(SHADING_PHONG, "phong")
#define NORMAL_MODES(X) X(NORMALS_NLERP, "nlerp") X(NORMALS_RAW, "raw") X(NORMALS_SLERP, "slerp")
#define VIEWS(X) X(VIEW_LIT, "lit") X(VIEW_NORMALS, "normals") X(VIEW_UV, "uv") X(VIEW_DEPTH, "depth")
// In the classic colour space nothing is decoded from sRGB or encoded to it.
#define COLOR_SPACES(X) X(SPACE_CLASSIC, "classic") X(SPACE_SRGB, "srgb")
// In these two lists the first choice is the right one. The others draw a mistake on purpose.
#define NORMAL_MATRICES(X) X(BY_INVERSE_TRANSPOSE, "inverse_transpose") X(BY_MODEL, "model") X(BY_NOTHING, "none")
#define AFFINE_PARTS(X) X(AFFINE_NONE, "none") X(AFFINE_UVS, "uvs") X(AFFINE_ALL, "all")
#define LIGHT_KINDS(X) X(LIGHT_DIRECTIONAL, "directional") X(LIGHT_POINT, "point") X(LIGHT_SPOT, "spot")

#define MAP_SLOTS(X)                                 \
    X(MAP_AMBIENT,   "ambient_map",   HOLDS_COLOR)   \
    X(MAP_DIFFUSE,   "diffuse_map",   HOLDS_COLOR)   \
    X(MAP_SPECULAR,  "specular_map",  HOLDS_COLOR)   \
    X(MAP_EMISSIVE,  "emissive_map",  HOLDS_COLOR)   \
    X(MAP_SHININESS, "shininess_map", HOLDS_NUMBER)  \
    X(MAP_ROUGHNESS, "roughness_map", HOLDS_NUMBER)  \
    X(MAP_OPACITY,   "opacity_map",   HOLDS_MASK)    \
    X(MAP_NORMAL,    "normal_map",    HOLDS_NORMALS) \
    X(MAP_BUMP,      "bump_map",      HOLDS_HEIGHTS)

#define MAP_FIELDS(X)    \
    X(Source, source)    \
    X(Numbers, scale)    \
    X(Numbers, offset)   \
    X(double, base)      \
    X(double, gain)      \
    X(int, uv_set)       \
    X(Wraps, wrap)       \
    X(Filter, filter)    \
    X(bool, mipmaps)     \
    X(bool, green_down)  \
    X(Channel, channel)

// Each is a Vector or a double, and reaches the shaders as the uniform ml_NAME.
#define MATERIAL_VALUES(X)  \
    X(Vector, ambient)      \
    X(Vector, diffuse)      \
    X(Vector, specular)     \
    X(Vector, emissive)     \
    X(double, shininess)    \
    X(double, roughness) /* below 0 if unset */ \
    X(double, anisotropy)   \
    X(double, opacity)      \
    X(double, bump_strength)

// Each switch is compiled into the shaders, as its name in capitals.
#define MATERIAL_SWITCHES(X) \
    X(bool, fresnel)         \
    X(bool, linear_in_classic) /* a glTF material, whose colours are linear, under "classic" */

#define REFLECTION_SWITCHES(X)                                                              \
    X(bool, check_finite)   /* a script's own, so check its pixels for NaN and infinity */  \
    X(bool, check_loops)    /* a script's own that has loops, which may not finish */       \
    X(bool, microfacet)     /* Fresnel's term uses V.H */                                   \
    X(bool, needs_tangents) /* T and B must follow the UVs */                               \
    X(bool, own_colors)     /* D includes the colour, so no map or vertex colour tints it */

#define MATERIAL_FIELDS(X) MATERIAL_VALUES(X) MATERIAL_SWITCHES(X) X(bool, double_sided) X(Reflection, reflection)

// What an object may set for itself.
#define OBJECT_OPTIONS(X) \
    X(Shading, shading) X(NormalMode, normals) X(bool, wireframe) \
    X(bool, casts_shadows) X(bool, receives_shadows)

#define MARK_KINDS(X)                                                                   \
    X(MARK_LINE, "line") X(MARK_ARROW, "arrow") X(MARK_TEXT, "text")                    \
    X(MARK_LABEL, "label") /* text just past the end of a segment */                    \
    X(MARK_FACE_NORMALS, "face_normals") X(MARK_VERTEX_NORMALS, "vertex_normals")

#define MARK_FIELDS(X)                              \
    X(MarkKind, kind)                               \
    X(Vector, color)                                \
    X(double, width)    /* in pixels */             \
    X(bool, on_top)                                 \
    X(bool, light_halo) /* white, not black */      \
    X(Letters, letters) /* the text's image */      \
    X(int, draw)        /* whose normals to show */ \
    X(double, length)   /* of those normals */

#define LIGHT_FIELDS(X)    \
    X(LightKind, kind)     \
    X(Vector, position)    \
    X(Vector, direction)   \
    X(Vector, attenuation) \
    X(Vector, ambient)     \
    X(Vector, diffuse)     \
    X(Vector, specular)    \
    X(double, inner)       \
    X(double, outer)       \
    X(double, exponent)    \
    X(bool, shadows)       \
    X(int, parent_first_draw) /* the draws of its parent, which never shadow it */ \
    X(int, parent_end_draw)

#define CAMERA_FIELDS(X)                                              \
    X(Vector, eye)                                                    \
    X(Vector, forward)    /* of unit length */                        \
    X(Vector, up)         /* likewise, and at right angles to that */ \
    X(double, fov)                                                    \
    X(double, ortho)      /* 0 for a perspective camera */            \
    X(double, aspect)     /* 0 for the picture's */                   \
    X(double, axis_x)     /* where `forward` meets the picture, */    \
    X(double, axis_y)     /* from -1 to 1 rightwards and upwards */   \
    X(bool, distant_viewer)                                           \
    X(double, near)                                                   \
    X(double, far)                                                    \
    X(double, depth_near) /* white in the depth view */               \
    X(double, depth_far)

#define RENDER_OPTIONS(X)      \
    X(Size, size)              \
    X(int, samples)            \
    X(View, view)              \
    X(bool, shadows)           \
    X(ColorSpace, color_space) \
    X(Background, background)  \
    X(bool, keep_floats)       \
    X(bool, clamp_floats) /* clamp each sample even so, as eight bits would */            \
    X(int, pixel_step)    /* choose mipmaps as for a picture this many times as wide */   \
    X(bool, generic_lighting)   /* assume that the lights use every feature, to compile fewer programs */ \
    X(NormalMatrix, normal_matrix)                                                        \
    X(Affine, affine)     /* what is interpolated without regard to perspective */

#define SIZE_FIELDS(X) X(int, width) X(int, height)
#define BACKGROUND_FIELDS(X) X(Vector, color) X(bool, transparent)
#define UNIFORM_FIELDS(X) X(Text, name) X(Numbers, value)
// clang-format on

typedef enum { SHADINGS(AS_CONSTANT) SHADING_COUNT } Shading;
typedef enum { NORMAL_MODES(AS_CONSTANT) NORMAL_MODE_COUNT } NormalMode;
typedef enum { VIEWS(AS_CONSTANT) VIEW_COUNT } View;
typedef enum { COLOR_SPACES(AS_CONSTANT) } ColorSpace;
typedef enum { NORMAL_MATRICES(AS_CONSTANT) } NormalMatrix;
typedef enum { AFFINE_PARTS(AS_CONSTANT) AFFINE_COUNT } Affine;
typedef enum { LIGHT_KINDS(AS_CONSTANT) LIGHT_KIND_COUNT } LightKind;
typedef enum { MARK_KINDS(AS_CONSTANT) } MarkKind;
typedef enum { MAP_SLOTS(AS_CONSTANT) MAP_COUNT } MapSlot;
typedef enum { HOLDS_COLOR, HOLDS_NUMBER, HOLDS_MASK, HOLDS_NORMALS, HOLDS_HEIGHTS } MapContent;

typedef Image *Source;
typedef Image *Letters;
typedef const char *Text;

typedef struct {
    int count; // of the floats that are in use
    float at[4];
} Numbers;

typedef struct {
    MAP_FIELDS(AS_MEMBER)
} Map;

static inline bool map_reads_second_uvs(const Map *map, const Mesh *mesh) {
    return map && map->uv_set == 2 && mesh->second_uvs;
}

typedef struct {
    UNIFORM_FIELDS(AS_MEMBER)
} Uniform;

// A reflection model's GLSL, and the programs that were linked with it. The values of its uniforms
// are not here but in each material's Reflection.
typedef struct {
    char *source;
    ProgramCache programs;
    bool has_been_drawn;
} ReflectionCode;

typedef struct {
    ReflectionCode *code;
    const Uniform *uniforms;
    size_t uniform_count;
    REFLECTION_SWITCHES(AS_MEMBER)
} Reflection;

typedef struct {
    MATERIAL_FIELDS(AS_MEMBER)
    const Map *maps[MAP_COUNT]; // or NULL
} Material;

typedef struct {
    OBJECT_OPTIONS(AS_MEMBER)
} ObjectOptions;

// The materials and options of a draw. Many draws may share one style.
typedef struct {
    const Material *front, *back; // the same material, unless the back has its own
    ObjectOptions options;
} Style;

typedef struct {
    LIGHT_FIELDS(AS_MEMBER)
} Light;

// A mark: a line, an arrow, a text, or the normals of a draw.
typedef struct {
    MARK_FIELDS(AS_MEMBER)
    const Vector *points;
    size_t point_count;
} Mark;

typedef struct {
    CAMERA_FIELDS(AS_MEMBER)
} Camera;

typedef struct {
    SIZE_FIELDS(AS_MEMBER)
} Size;

typedef struct {
    BACKGROUND_FIELDS(AS_MEMBER)
} Background;

typedef struct {
    RENDER_OPTIONS(AS_MEMBER)
} RenderOptions;

typedef struct {
    const Draws *draws;
    const Style *styles;
    const Light *lights;
    size_t light_count;
    const Mark *marks;
    size_t mark_count;
    Vector ambient;
    Camera camera;
    RenderOptions options;
} Description;
