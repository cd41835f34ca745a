// The types and helpers that the three mesh stages share.
//
// src/render/variant.c puts a prelude before this text. It has the constants, the switches in capitals
// that choose a variant, the lights, the camera, the vertex attributes and the material's uniforms.
// Positions are relative to the eye, ml_origin, so that single precision is enough far from the world's
// origin. A user's model is linked into the same program, so every global name starts with ml_,
// except the two that such a model shares with us: Surface and reflection.
#include "surface.glsl"

#define HAS(slot) ((MAPS & (1 << slot)) != 0)
#define BUMPY (HAS(MAP_NORMAL) || HAS(MAP_BUMP))
#define TANGENTS (BUMPY || NEEDS_TANGENTS)
#define SHADOWED (SHADOWS != SHADOWS_NONE)
// The fragment stage needs the sites at the three corners of its triangle, or at least their normals.
#define CORNER_SITES (LAYER == LAYER_PROBE || (SHADOWED && SHADING != SHADING_PHONG))
#define CORNERS (NORMALS == NORMALS_SLERP || CORNER_SITES)
// The lights are summed before the fragment stage, which only applies the material's coefficients.
#define PRELIT (VIEW == VIEW_LIT && !CORNER_SITES && SHADING != SHADING_PHONG)

// The side that the vertex and geometry stages shade: 1 for the front, -1 for the back. Under
// TWO_SIDED it is 1, and they shade the back as well.
uniform float ml_side;

// The triangles that cast shadows are stored relative to an anchor, which does not move with the eye.
uniform vec3 ml_eye_from_anchor;

// A point at which the equation is evaluated: a pixel, a vertex, or the centroid of a triangle.
struct ml_Site {
    vec3 position;
    vec3 normal;
    vec3 color; // the vertex colour, or white
    vec4 uv;    // the first set of UVs, and then the second
    vec4 tangent; // w is its handedness; all zero if there is none
};

#if TANGENTS
#define TANGENT_OF(varyings) varyings.tangent
#else
#define TANGENT_OF(varyings) vec4(0.0)
#endif
#if SECOND_UV_MAPS
#define SECOND_UV_OF(varyings) varyings.second_uv
#else
#define SECOND_UV_OF(varyings) vec2(0.0)
#endif
#if COLORS
#define COLOR_OF(color) color
#else
#define COLOR_OF(color) vec3(1.0)
#endif

struct ml_Light {
    int index, kind;
    vec3 position;          // for a directional light, the unit vector towards it
    float direction_length; // of a directional light, as the script gave it
    vec3 attenuation;       // constant, linear, quadratic
    vec3 axis;              // of a spot, as are the next three
    float cos_outer;
    float edge_scale; // 1 / (cos inner - cos outer), or 0 for a hard edge
    float exponent;
    vec3 La, Ld, Ls;
};

// The material's colours.
struct ml_Coefficients {
    vec3 ka, kd, ks, ke;
};

// The light at a site, split by the coefficient that will multiply it.
struct ml_Terms {
    vec3 ambient, diffuse, specular;
    vec3 fresnel; // the specular term times F
};

ml_Terms ml_only_ambient(vec3 ambient) {
    return ml_Terms(ambient, vec3(0.0), vec3(0.0), vec3(0.0));
}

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
