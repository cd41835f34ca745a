// Present only where a whole triangle must be seen at once: flat shading, slerp and probes.
#include "common.glsl"
#include "lighting.glsl"

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

#define FLOW in
in Varyings {
#include "varyings.glsl"
} corners[];

#undef FLOW
#define FLOW out
out Varyings {
#include "varyings.glsl"
} result;

#if CORNERS
centroid out vec3 v_weights;
flat out mat3 v_normals;
#endif
#if LAYER == LAYER_PROBE
flat out mat3 v_positions, v_colors;
flat out mat3x2 v_uvs;
#endif

invariant gl_Position;

#define SITE(i) Site(corners[i].position, corners[i].normal, corners[i].color, corners[i].uv)

void main() {
    Site centre = centroid_of(SITE(0), SITE(1), SITE(2));
#if PRELIT
    Sums lit = light_at(centre, u_side);
#if TWO_SIDED
    Sums lit_behind = light_at(centre, -1.0);
#endif
#endif
    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        result.position = corners[i].position;
        result.normal = SHADING == SHADING_FLAT ? centre.normal : corners[i].normal;
        result.color = corners[i].color;
        result.uv = corners[i].uv;
#if TANGENTS
        result.tangent = corners[i].tangent;
#endif
#if PRELIT
        result.lit = lit;
#if TWO_SIDED
        result.lit_behind = lit_behind;
#endif
#endif
#if CORNERS
        v_weights = vec3(i == 0, i == 1, i == 2);
        v_normals = mat3(corners[0].normal, corners[1].normal, corners[2].normal);
#endif
#if LAYER == LAYER_PROBE
        gl_PrimitiveID = gl_PrimitiveIDIn;
        result.instance = corners[i].instance;
        v_positions = mat3(corners[0].position, corners[1].position, corners[2].position);
        v_colors = mat3(corners[0].color, corners[1].color, corners[2].color);
        v_uvs = mat3x2(corners[0].uv, corners[1].uv, corners[2].uv);
#endif
        EmitVertex();
    }
}
