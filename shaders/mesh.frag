#include "common.glsl"
#include "lighting.glsl"
#include "slerp.glsl"

#define FLOW in
in Varyings {
#include "varyings.glsl"
} point;

#if CORNERS
centroid in vec3 v_weights;
flat in mat3 v_normals;
#endif

uniform vec2 u_opacity_range; // fragments outside it belong to another pass
uniform vec3 u_wire_color;

out vec4 out_color;

Site pixel_site() {
#if NORMALS == NORMALS_SLERP
    vec3 normal = spherical_mean(v_normals, v_weights);
#elif NORMALS == NORMALS_RAW
    vec3 normal = point.normal;
#else
    vec3 normal = ml_normalize(point.normal);
#endif
#if TANGENTS
    normal = mapped_normal(normal, point.tangent, point.uv);
#endif
    return Site(point.position, normal, point.color, point.uv);
}

#if LAYER == LAYER_PROBE
#include "probe.glsl"
#endif

vec3 visible_color(float side) {
#if VIEW == VIEW_NORMALS
    return pixel_site().normal * side * 0.5 + 0.5;
#elif VIEW == VIEW_UV
    return vec3(mix(fract(point.uv), point.uv, equal(point.uv, clamp(point.uv, 0.0, 1.0))), 0.0);
#elif VIEW == VIEW_DEPTH
    float depth = dot(point.position, u_forward.xyz);
    return vec3((u_depth_range.y - depth) / (u_depth_range.y - u_depth_range.x));
#elif LAYER == LAYER_WIRE
    return u_wire_color;
#elif PRELIT && TWO_SIDED
    Coefficients k = coefficients_at(point.uv);
    return side > 0.0 ? color_of(k, point.lit) : color_of(k, point.lit_behind);
#elif PRELIT
    return color_of(coefficients_at(point.uv), point.lit);
#else
    return color_of(coefficients_at(point.uv), light_at(pixel_site(), side));
#endif
}

void main() {
    float side = TWO_SIDED != 0 ? (gl_FrontFacing ? 1.0 : -1.0) : u_side;
    float opacity = opacity_at(point.uv);
#if LAYER == LAYER_PROBE
    out_color = probe(side, opacity);
#elif LAYER == LAYER_BLENDED
    out_color = vec4(visible_color(side) * opacity, opacity);
#else
    out_color = vec4(visible_color(side), 1.0);
#endif
#if HAS(MAP_OPACITY)
    if (opacity <= u_opacity_range.x || opacity > u_opacity_range.y) discard;
#endif
}
