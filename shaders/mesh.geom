// The geometry stage, which is used only where a whole triangle must be seen at once: for flat
// shading, slerp, probes, and shadows under Gouraud shading.
#include "common.glsl"
#include "lighting.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

#define FLOW in
in ml_Varyings {
#include "varyings.glsl"
} ml_in[];

#undef FLOW
#define FLOW out
out ml_Varyings {
#include "varyings.glsl"
} ml_out;

#if CORNERS
centroid out vec3 ml_corner_weights;
flat out mat3 ml_corner_normals;
#endif
#if CORNER_SITES
flat out mat3 ml_corner_positions, ml_corner_colors;
flat out mat3x4 ml_corner_uvs;
flat out mat3x4 ml_corner_tangents;
#endif

invariant gl_Position;

#define UVS(i) vec4(ml_in[i].uv, SECOND_UV_OF(ml_in[i]))
#define SITE(i) ml_Site(ml_in[i].position, ml_in[i].normal, ml_in[i].color, UVS(i), TANGENT_OF(ml_in[i]))

void main() {
    ml_Site centre = ml_centroid_of(SITE(0), SITE(1), SITE(2));
#if PRELIT
    ml_Terms lit = ml_sum_over_lights(ml_one_site(centre, ml_side));
#if TWO_SIDED
    ml_Terms lit_behind = ml_sum_over_lights(ml_one_site(centre, -1.0));
#endif
#endif
    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        ml_out.position = ml_in[i].position;
        ml_out.normal = SHADING == SHADING_FLAT ? centre.normal : ml_in[i].normal;
        ml_out.color = ml_in[i].color;
        ml_out.uv = ml_in[i].uv;
#if SECOND_UV_MAPS
        ml_out.second_uv = ml_in[i].second_uv;
#endif
#if AFFINE == AFFINE_UVS
        ml_out.uv_by_w = ml_in[i].uv_by_w;
#if SECOND_UV_MAPS
        ml_out.second_uv_by_w = ml_in[i].second_uv_by_w;
#endif
#endif
#if TANGENTS
        ml_out.tangent = ml_in[i].tangent;
#endif
#if PRELIT
        ml_out.lit = lit;
#if TWO_SIDED
        ml_out.lit_behind = lit_behind;
#endif
#endif
#if CORNERS
        ml_corner_weights = vec3(i == 0, i == 1, i == 2);
        ml_corner_normals = mat3(ml_in[0].normal, ml_in[1].normal, ml_in[2].normal);
#endif
#if SHADOWED
        ml_out.on_plane = ml_in[i].on_plane;
        ml_out.rounding_scale = ml_in[i].rounding_scale;
        ml_out.one = ml_in[i].one;
#endif
#if LAYER == LAYER_PROBE
        gl_PrimitiveID = gl_PrimitiveIDIn;
        ml_out.instance = ml_in[i].instance;
#endif
#if CORNER_SITES
        ml_corner_positions = mat3(ml_in[0].position, ml_in[1].position, ml_in[2].position);
        ml_corner_colors = mat3(ml_in[0].color, ml_in[1].color, ml_in[2].color);
        ml_corner_uvs = mat3x4(UVS(0), UVS(1), UVS(2));
        ml_corner_tangents = mat3x4(TANGENT_OF(ml_in[0]), TANGENT_OF(ml_in[1]), TANGENT_OF(ml_in[2]));
#endif
        EmitVertex();
    }
}
