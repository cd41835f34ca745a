// Evaluates a reflection model on its own, for N = +Z and T = +X. Pixels go in pairs. In the source
// the first holds L and the second V; in the result the first holds D and whether a
// loop was cut short, and the second holds S and F.
#include "common.glsl"
#include "lighting.glsl"

uniform sampler2D ml_directions;

out vec4 ml_color;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy), first = ivec2(at.x & ~1, at.y);
    vec3 L = texelFetch(ml_directions, first, 0).xyz;
    vec3 V = texelFetch(ml_directions, first + ivec2(1, 0), 0).xyz;
    ml_Site site = ml_Site(vec3(0.0), vec3(0.0, 0.0, 1.0), vec3(1.0), vec4(0.0), vec4(1.0, 0.0, 0.0, 1.0));
    Surface s = ml_surface_towards(site, V);
    s.position = vec3(0.0);
    vec3 D = vec3(0.0), S = vec3(0.0);
    reflection(s, L, D, S);
    ml_color = at == first ? vec4(D, ml_loops_were_cut()) : vec4(S, ml_fresnel(s, L));
}
