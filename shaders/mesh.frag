// The fragment stage of every mesh: it lights a pixel, or shows another view of it.
#define FRAGMENT_STAGE
#define FLOW in
#include "common.glsl"
#include "finite.glsl"
#include "lighting.glsl"
#include "slerp.glsl"

in ml_Varyings {
#include "varyings.glsl"
} ml_in;

#if AFFINE == AFFINE_UVS && SECOND_UV_MAPS
#define PIXEL_UV (vec4(ml_in.uv_by_w.xy, ml_in.second_uv_by_w) / ml_in.uv_by_w.z)
#elif AFFINE == AFFINE_UVS
#define PIXEL_UV vec4(ml_in.uv_by_w.xy / ml_in.uv_by_w.z, 0.0, 0.0)
#else
#define PIXEL_UV vec4(ml_in.uv, SECOND_UV_OF(ml_in))
#endif

#if CORNERS
centroid in vec3 ml_corner_weights;
flat in mat3 ml_corner_normals;
#endif

#if CORNER_SITES
flat in mat3 ml_corner_positions, ml_corner_colors;
flat in mat3x4 ml_corner_uvs;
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
    return ml_Site(ml_in.position, normal, COLOR_OF(ml_in.color), PIXEL_UV, TANGENT_OF(ml_in));
}

#if CORNER_SITES
ml_Site ml_corner_site(int i) {
    return ml_Site(ml_corner_positions[i], ml_corner_normals[i], COLOR_OF(ml_corner_colors[i]),
                   ml_corner_uvs[i], ml_corner_tangents[i]);
}
#endif

// Where this shading evaluates the equation. `corner` matters only to Gouraud shading.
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
// A point just off the triangle, on the side that is seen, so that the triangle does not shadow itself.
// The offset must exceed two errors: single precision, and the rasteriser's snapping of corners to a grid.
vec3 ml_offset_position() {
    vec3 along = dFdx(ml_in.on_plane), down = dFdy(ml_in.on_plane);
    vec3 normal = ml_normalize(cross(ml_normalize(along), ml_normalize(down)));
    vec3 point = ml_in.position / ml_in.one;
    normal *= dot(normal, GET(towards_eye).xyz - GET(towards_eye).w * point) < 0.0 ? -1.0 : 1.0;
    float rounding = 2e-6 * dot(abs(ml_in.rounding_scale), abs(normal));
    float snapping = min(length(along), length(down)) / 400.0; // corners move by up to 1/512 of a pixel
    return point + normal * (rounding + snapping);
}
#endif

#if LAYER == LAYER_PROBE
#include "probe.glsl"
#endif

ml_Terms ml_light_at_pixel(float side) {
#if PRELIT && TWO_SIDED
    if (side < 0.0) return ml_in.lit_behind;
    return ml_in.lit;
#elif PRELIT
    return ml_in.lit;
#elif BLENDS_CORNERS
    ml_Site corners[3] = ml_Site[3](ml_corner_site(0), ml_corner_site(1), ml_corner_site(2));
    return ml_sum_over_lights(ml_three_sites(corners, ml_corner_weights / ml_in.one, side));
#else
    return ml_sum_over_lights(ml_one_site(ml_shading_site(0), side));
#endif
}

vec3 ml_visible_color(float side) {
#if VIEW == VIEW_NORMALS
    return ml_pixel_site().normal * side * 0.5 + 0.5;
#elif VIEW == VIEW_UV
    // UVs wrap only outside 0 to 1, so that exactly 1 is not shown as 0.
    vec2 uv = PIXEL_UV.xy;
    return vec3(mix(fract(uv), uv, equal(uv, clamp(uv, 0.0, 1.0))), 0.0);
#elif VIEW == VIEW_DEPTH
    float depth = dot(ml_in.position, ml_forward.xyz);
    return vec3((ml_depth_range.y - depth) / (ml_depth_range.y - ml_depth_range.x));
#elif LAYER == LAYER_WIRE
    return ml_wire_color;
#else
    return ml_color_of(ml_coefficients_at(PIXEL_UV), ml_light_at_pixel(side));
#endif
}

void main() {
#if SHADOWED
    ml_ray_origin = ml_offset_position() + GET(eye_from_anchor);
#endif
    float side = gl_FrontFacing ? 1.0 : -1.0;
    float opacity = ml_opacity_at(PIXEL_UV);
#if LAYER == LAYER_PROBE
    ml_color = ml_probe(side, opacity);
#elif LAYER == LAYER_BLENDED
    ml_color = vec4(ml_visible_color(side) * opacity, opacity);
#else
    ml_color = vec4(ml_visible_color(side), 1.0);
#endif
#if CHECK_FINITE
    if (!ml_is_finite(ml_color.rgb)) ml_color.a = FAULT_ALPHA;
#endif
#if HAS(MAP_OPACITY)
    if (opacity <= ml_opacity_range.x || opacity > ml_opacity_range.y) discard;
#endif
}
