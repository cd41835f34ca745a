#define FLOW in
#include "common.glsl"
#include "getters.glsl"
#include "finite.glsl"
#include "lighting.glsl"
#include "slerp.glsl"

in ml_Varyings {
#include "varyings.glsl"
} ml_in;

#if AFFINE == AFFINE_UVS
#define PIXEL_UV (ml_in.uv_by_w.xy / ml_in.uv_by_w.z)
#else
#define PIXEL_UV ml_in.uv
#endif

#if CORNERS
centroid in vec3 ml_corner_weights;
flat in mat3 ml_corner_normals;
#endif

#if CORNER_SITES
flat in mat3 ml_corner_positions, ml_corner_colors;
flat in mat3x2 ml_corner_uvs;
flat in mat3x4 ml_corner_tangents;
#endif

uniform vec2 ml_opacity_range; // fragments outside it belong to another pass
uniform vec3 ml_wire_color;

out vec4 ml_color;

ml_Site ml_pixel_site() {
#if NORMALS == NORMALS_SLERP
    vec3 normal = ml_spherical_mean(ml_corner_normals, ml_corner_weights);
#elif NORMALS == NORMALS_RAW
    vec3 normal = ml_in.normal;
#else
    vec3 normal = ml_normalize(ml_in.normal);
#endif
#if BUMPY
    normal = ml_mapped_normal(normal, ml_in.tangent, PIXEL_UV);
#endif
    return ml_Site(ml_in.position, normal, ml_in.color, PIXEL_UV, TANGENT_OF(ml_in));
}

#if CORNER_SITES
ml_Site ml_corner_site(int i) {
    return ml_Site(ml_corner_positions[i], ml_corner_normals[i], ml_corner_colors[i], ml_corner_uvs[i],
                   ml_corner_tangents[i]);
}
#endif

// Where the shading evaluates the equation. Only Gouraud's has three.
ml_Site ml_shading_site(int corner) {
#if CORNER_SITES && SHADING == SHADING_FLAT
    return ml_centroid_of(ml_corner_site(0), ml_corner_site(1), ml_corner_site(2));
#elif CORNER_SITES && SHADING == SHADING_GOURAUD
    return ml_corner_site(corner);
#else
    return ml_pixel_site();
#endif
}

#if SHADOWED
#include "shadows.glsl"
#endif
#if LAYER == LAYER_PROBE
#include "probe.glsl"
#endif

vec3 ml_visible_color(float side) {
#if VIEW == VIEW_NORMALS
    return ml_pixel_site().normal * side * 0.5 + 0.5;
#elif VIEW == VIEW_UV
    return vec3(mix(fract(PIXEL_UV), PIXEL_UV, equal(PIXEL_UV, clamp(PIXEL_UV, 0.0, 1.0))), 0.0);
#elif VIEW == VIEW_DEPTH
    float depth = dot(ml_in.position, ml_forward.xyz);
    return vec3((ml_depth_range.y - depth) / (ml_depth_range.y - ml_depth_range.x));
#elif LAYER == LAYER_WIRE
    return ml_wire_color;
#elif SHADOWED
    return ml_color_of(ml_coefficients_at(PIXEL_UV), ml_shadowed_light(side));
#elif PRELIT && TWO_SIDED
    ml_Coefficients k = ml_coefficients_at(PIXEL_UV);
    return side > 0.0 ? ml_color_of(k, ml_in.lit) : ml_color_of(k, ml_in.lit_behind);
#elif PRELIT
    return ml_color_of(ml_coefficients_at(PIXEL_UV), ml_in.lit);
#else
    return ml_color_of(ml_coefficients_at(PIXEL_UV), ml_light_at(ml_pixel_site(), side));
#endif
}

void main() {
    ml_carry();
    float side = gl_FrontFacing ? 1.0 : -1.0;
    float opacity = ml_opacity_at(PIXEL_UV);
#if LAYER == LAYER_PROBE
    ml_color = ml_probe(side, opacity);
#elif LAYER == LAYER_BLENDED
    ml_color = vec4(ml_visible_color(side) * opacity, opacity);
#else
    ml_color = vec4(ml_visible_color(side), 1.0);
#endif
#if CHECKED
    if (!ml_is_finite(ml_color.rgb)) ml_color.a = FAULT_ALPHA;
#endif
#if HAS(MAP_OPACITY)
    if (opacity <= ml_opacity_range.x || opacity > ml_opacity_range.y) discard;
#endif
}
