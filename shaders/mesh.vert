// The vertex stage of every mesh: it places a vertex, and lights it under Gouraud shading.
#define VERTEX_STAGE
#define FLOW out
#include "common.glsl"
#include "lighting.glsl"
#include "output.glsl"

out ml_Varyings {
#include "varyings.glsl"
} ml_out;

// Several passes draw one surface, and must agree on its depth.
invariant gl_Position;

// A glTF's vertex colours are linear. Under color_space = "classic" nothing encodes the finished
// picture as sRGB, so the colours are encoded here instead.
vec3 ml_shown_color(vec3 color) {
    return LINEAR_IN_CLASSIC != 0 ? ml_srgb_encode(color) : color;
}

void main() {
    ml_copy_uniforms();
    ml_Site site = ml_Site(vec4(ml_vertex_position, 1.0) * ml_model_rows,
                           ml_normalize(ml_normal_matrix * ml_vertex_normal),
                           COLORS != 0 ? ml_shown_color(ml_vertex_color) : vec3(1.0),
                           vec4(ml_vertex_uv, SECOND_UV_MAPS != 0 ? ml_vertex_second_uv : vec2(0.0)), vec4(0.0));
    gl_Position = ml_view_projection * vec4(site.position, 1.0);
#if AFFINE == AFFINE_ALL
    // The mistake of no perspective correction: with w = 1 the rasteriser has none to apply.
    gl_Position /= max(abs(gl_Position.w), 1e-20);
#elif AFFINE == AFFINE_UVS
    ml_out.uv_by_w = vec3(site.uv.xy, 1.0) * gl_Position.w;
#if SECOND_UV_MAPS
    ml_out.second_uv_by_w = site.uv.zw * gl_Position.w;
#endif
#endif
    ml_out.position = site.position;
    ml_out.normal = site.normal;
    ml_out.color = site.color;
    ml_out.uv = site.uv.xy;
#if SECOND_UV_MAPS
    ml_out.second_uv = site.uv.zw;
#endif
#if TANGENTS
    site.tangent = vec4(ml_normalize(vec4(ml_vertex_tangent.xyz, 0.0) * ml_model_rows),
                        ml_vertex_tangent.w * ml_mirror);
    ml_out.tangent = site.tangent;
#endif
#if PRELIT && SHADING == SHADING_GOURAUD
    ml_out.lit = ml_sum_over_lights(ml_one_site(site, ml_side));
#if TWO_SIDED
    ml_out.lit_behind = ml_sum_over_lights(ml_one_site(site, -1.0));
#endif
#endif
#if SHADOWED
    ml_out.on_plane = site.position;
    mat3x4 abs_model = mat3x4(abs(ml_model_rows[0]), abs(ml_model_rows[1]), abs(ml_model_rows[2]));
    // The offset from the eye to the anchor is rounded fewer times than the vertex is, so it counts for half.
    ml_out.rounding_scale = max(vec4(abs(ml_vertex_position), 1.0) * abs_model, 0.5 * abs(ml_eye_from_anchor));
    // This is always 1, but the compiler must not know that, or it would not interpolate it.
    ml_out.one = float(site.position.x < 3e38);
#endif
#if LAYER == LAYER_PROBE
    ml_out.instance = gl_InstanceID;
#endif
}
