// Shared by the three mesh stages. src/render/gl/program.c defines the capital names that choose a
// variant. Positions count from the eye, so that single precision serves far from the origin.
#include "surface.glsl"

#define FLAT 0
#define GOURAUD 1
#define PHONG 2

#define NLERP 0
#define RAW 1
#define SLERP 2

#define VIEW_LIT 0
#define VIEW_NORMALS 1
#define VIEW_UV 2
#define VIEW_DEPTH 3
#define VIEW_WIRE 4
#define VIEW_PROBE 5

// The fragment stage needs all three corners of its triangle.
#define CORNERS (NORMALS == SLERP || VIEW == VIEW_PROBE)
// The lighting is summed before the fragment stage.
#define PRELIT (VIEW == VIEW_LIT && SHADING != PHONG)

struct Light {
    vec4 position;    // for a directional light, the way towards it
    vec4 axis;        // w: the spot exponent
    vec4 attenuation; // constant, linear, quadratic
    vec4 cone;        // cos outer; 1 / (cos inner - cos outer), or 0 for a hard edge
    vec4 ambient;
    vec4 diffuse;
    vec4 specular;
};

layout(std140) uniform Frame {
    mat4 u_view_projection;
    vec4 u_towards_eye; // V is xyz - w * position, which serves both kinds of camera
    vec4 u_eye;
    vec4 u_forward;
    vec4 u_depth_range;
    vec4 u_scene_ambient;
    ivec4 u_light_ends; // the lights are sorted: directional, point, spot
    Light u_lights[128];
};

// A place at which the equation is evaluated.
struct Site {
    vec3 position;
    vec3 normal;
    vec3 color;
    vec2 uv;
};

// The light that reaches a site, by the material coefficient that will multiply it.
struct Sums {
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
