#include "common.glsl"
#include "lighting.glsl"

#define FLOW out
out Varyings {
#include "varyings.glsl"
} result;

// Several passes draw one surface, and must agree on its depth.
invariant gl_Position;

void main() {
    Site site = Site(vec4(a_position, 1.0) * a_model_rows, ml_normalize(a_normal_matrix * a_normal),
                     COLORS != 0 ? a_color : vec3(1.0), a_uv);
    gl_Position = u_view_projection * vec4(site.position, 1.0);
    result.position = site.position;
    result.normal = site.normal;
    result.color = site.color;
    result.uv = site.uv;
#if TANGENTS
    result.tangent = vec4(ml_normalize(vec4(a_tangent.xyz, 0.0) * a_model_rows), a_tangent.w * u_mirror);
#endif
#if PRELIT
    result.lit = SHADING == SHADING_GOURAUD ? light_at(site, u_side) : no_light();
#if TWO_SIDED
    result.lit_behind = SHADING == SHADING_GOURAUD ? light_at(site, -1.0) : no_light();
#endif
#endif
#if LAYER == LAYER_PROBE
    result.instance = gl_InstanceID;
#endif
}
