// Shared by the three mesh stages. Before it stands the prelude of src/render/variant.c: the
// constants, the capital names that choose a variant, the lights, the camera, the vertex attributes
// and the material's values. Positions count from ml_origin, the picture's eye, so that single
// precision serves far from the world's origin.
//
// A user's model is linked into the same program, so every global name here starts with ml_.
#include "surface.glsl"

#define HAS(slot) ((MAPS & (1 << slot)) != 0)
#define BUMPY (HAS(MAP_NORMAL) || HAS(MAP_BUMP))
#define TANGENTS (BUMPY || ORIENTED)
#define SHADOWED (SHADOWS != SHADOWS_NONE)
// The fragment stage needs the sites at the three corners of its triangle, or at least their normals.
#define CORNER_SITES (LAYER == LAYER_PROBE || (SHADOWED && SHADING != SHADING_PHONG))
#define CORNERS (NORMALS == NORMALS_SLERP || CORNER_SITES)
// The lighting is summed before the fragment stage.
#define PRELIT (VIEW == VIEW_LIT && !CORNER_SITES && SHADING != SHADING_PHONG)

// ke + ka Sa. Where that is the same at every pixel, three numbers are read in place of nine.
uniform vec3 ml_unlit;
#define MAPPED_UNLIT (HAS(MAP_AMBIENT) || HAS(MAP_DIFFUSE) || HAS(MAP_EMISSIVE))
#define EVENLY_UNLIT !(COLORS || LIGHT_AMBIENT || PRELIT || MAPPED_UNLIT)

// The lights are sorted by kind.
#if COUNTED
#define FIRST_LIGHT(kind) COUNTED_STARTS[kind]
#else
#define FIRST_LIGHT(kind) ml_light_starts[kind]
#endif
#define END_OF_LIGHTS(kind) FIRST_LIGHT(kind + 1)
// Mesa unrolls no loop that holds another, as that over shadowed lights does, so it is written out.
// But the time that LLVM takes soars past a dozen loops, and a script's own model may have some.
#define UNROLLED (COUNTED && (!SHADOWED || (!CHECKED && COUNTED_LIGHTS <= 4)))
#define IS_OF_KIND(light, kind) (light >= FIRST_LIGHT(kind) && light < END_OF_LIGHTS(kind))

// A place at which the equation is evaluated.
struct ml_Site {
    vec3 position;
    vec3 normal;
    vec3 color;
    vec2 uv;
    vec4 tangent; // w is its handedness; all zero if there is none
};

#if TANGENTS
#define TANGENT_OF(varyings) varyings.tangent
#else
#define TANGENT_OF(varyings) vec4(0.0)
#endif

// The light that reaches a site, by the material coefficient that will multiply it.
struct ml_Sums {
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
#if FRESNEL
    vec3 sheen; // what Fresnel's term reflects whatever ks is
#endif
};

float ml_power(float x, float n) {
    float power = pow(x, n), at_zero = float(n == 0.0);
    return x > 0.0 ? power : at_zero;
}

vec3 ml_normalize(vec3 v) {
    return v * inversesqrt(max(dot(v, v), 1e-37));
}

vec2 ml_alphas(Surface s) {
    float squeeze = sqrt(1.0 - 0.9 * s.anisotropy);
    return s.alpha * vec2(1.0 / squeeze, squeeze);
}

float ml_view_cosine(Surface s) {
    return max(abs(dot(s.N, s.V)), 1e-4);
}
