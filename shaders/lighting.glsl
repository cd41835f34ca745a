// The lighting equation, for every shading:
//
//     I = ke + ka Sa + sum over lights of att spot (ka La + visibility (kd Ld D + ks Ls S))
//
// D and S come from the reflection model, which is compiled apart and linked in. The sums over
// lights are kept from the coefficients, so that colour maps apply per pixel wherever the sums
// were taken.
#include "maps.glsl"

void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular);

// A light as it arrives at a site.
struct ml_Arrival {
    vec3 L;
    float attenuation;
    float spot;
    float distance; // for a directional light, the length of its direction as given
};

// That of the light which the model is being asked about. Only a mistake has a use for it.
float ml_light_distance = 1.0;

ml_Arrival ml_from_directional(int light) {
    return ml_Arrival(ml_lights[light].position.xyz, 1.0, 1.0, ml_lights[light].position.w);
}

ml_Arrival ml_from_point(int light, vec3 position) {
    vec3 offset = ml_lights[light].position.xyz - position;
    vec3 L = ml_normalize(offset);
    float d = dot(offset, L);
    ml_Arrival arrival = ml_Arrival(L, 1.0, 1.0, d);
#if ATTENUATION
    arrival.attenuation = 1.0 / max(dot(ml_lights[light].attenuation.xyz, vec3(1.0, d, d * d)), 1e-30);
#endif
    return arrival;
}

ml_Arrival ml_from_spot(int light, vec3 position) {
    ml_Arrival arrival = ml_from_point(light, position);
    vec4 axis = ml_lights[light].axis, cone = ml_lights[light].cone;
    float cosine = -dot(arrival.L, axis.xyz);
    float edge = cone.y > 0.0 ? clamp((cosine - cone.x) * cone.y, 0.0, 1.0) : step(cone.x, cosine);
    arrival.spot = edge * ml_power(cosine, axis.w);
    return arrival;
}

ml_Arrival ml_from_any(int light, vec3 position) {
    if (IS_OF_KIND(light, LIGHT_DIRECTIONAL)) return ml_from_directional(light);
    return IS_OF_KIND(light, LIGHT_POINT) ? ml_from_point(light, position) : ml_from_spot(light, position);
}

// Without UVs it runs round the Y axis, as a sphere's U does.
vec3 ml_tangent_at(ml_Site site, vec3 N) {
    vec3 given = site.tangent.xyz - N * dot(N, site.tangent.xyz), round_y = vec3(N.z, 0.0, -N.x);
    vec3 fallback = dot(round_y, round_y) > 1e-8 ? round_y : vec3(1.0, 0.0, 0.0) - N * N.x;
    return ml_normalize(ORIENTED != 0 && dot(given, given) > 1e-8 ? given : fallback);
}

Surface ml_surface_towards(ml_Site site, vec3 V) {
    float shininess = ml_shininess_at(site.uv);
    vec3 N = ml_normalize(site.normal), T = ml_tangent_at(site, N);
    vec3 B = cross(N, T) * (site.tangent.w < 0.0 ? -1.0 : 1.0);
    return Surface(site.normal, V, site.position + ml_origin.xyz, site.uv, shininess, T, B,
                   ml_alpha_at(site.uv, shininess), ml_anisotropy);
}

// The eye is at the origin.
Surface ml_surface_at(ml_Site site) {
    return ml_surface_towards(site, DISTANT_VIEWER != 0 ? -ml_forward.xyz : ml_normalize(-site.position));
}

// `side` is 1 for the front of the surface and -1 for its back.
ml_Site ml_on_side(ml_Site site, float side) {
    site.normal *= side;
    site.tangent.w *= side;
    return site;
}

float ml_fresnel_share(Surface s, vec3 L) {
    float cosine = MICROFACET != 0 ? dot(s.V, ml_normalize(L + s.V)) : dot(s.N, L);
    float x = 1.0 - clamp(cosine, 0.0, 1.0);
    return x * x * x * x * x;
}

ml_Sums ml_no_light() {
    ml_Sums sums;
    sums.ambient = sums.diffuse = sums.specular = vec3(0.0);
#if FRESNEL
    sums.sheen = vec3(0.0);
#endif
    return sums;
}

void ml_add_light(inout ml_Sums sums, Surface s, int light, ml_Arrival arrival, float visibility) {
    vec3 D = vec3(0.0), S = vec3(0.0);
    ml_light_distance = arrival.distance;
    reflection(s, arrival.L, D, S);
    float reach = arrival.attenuation * arrival.spot;
#if LIGHT_AMBIENT
    sums.ambient += reach * ml_lights[light].ambient.rgb;
#endif
    reach *= visibility;
    // On a CPU, reading a uniform costs more than using it, so none is read that repeats another.
    vec3 Ld = TINTED != 0 ? ml_lights[light].diffuse.rgb : ml_lights[light].diffuse.rrr;
    vec3 Ls = Ld;
#if OWN_SPECULAR
    Ls = TINTED != 0 ? ml_lights[light].specular.rgb : ml_lights[light].specular.rrr;
#endif
    sums.diffuse += reach * D * Ld;
    vec3 specular = reach * S * Ls;
#if FRESNEL
    // ks + (1 - ks) F is ks (1 - F) + F.
    vec3 sheen = specular * ml_fresnel_share(s, arrival.L);
    sums.sheen += sheen;
    specular -= sheen;
#endif
    sums.specular += specular;
}

ml_Sums ml_tinted(ml_Sums sums, ml_Site site) {
#if COLORS
    sums.ambient *= site.color;
    sums.diffuse *= OWN_COLORS != 0 ? vec3(1.0) : site.color;
#endif
    return sums;
}

ml_Sums ml_light_at(ml_Site site, float side) {
    site = ml_on_side(site, side);
    Surface s = ml_surface_at(site);
    ml_Sums sums = ml_no_light();
    sums.ambient = ml_scene_ambient.rgb;
    for (int i = FIRST_LIGHT(LIGHT_DIRECTIONAL); i < END_OF_LIGHTS(LIGHT_DIRECTIONAL); i++)
        ml_add_light(sums, s, i, ml_from_directional(i), 1.0);
    for (int i = FIRST_LIGHT(LIGHT_POINT); i < END_OF_LIGHTS(LIGHT_POINT); i++)
        ml_add_light(sums, s, i, ml_from_point(i, site.position), 1.0);
    for (int i = FIRST_LIGHT(LIGHT_SPOT); i < END_OF_LIGHTS(LIGHT_SPOT); i++)
        ml_add_light(sums, s, i, ml_from_spot(i, site.position), 1.0);
    return ml_tinted(sums, site);
}

vec3 ml_reflected_specular(ml_Coefficients k, ml_Sums sums) {
#if FRESNEL
    return k.ks * sums.specular + sums.sheen;
#else
    return k.ks * sums.specular;
#endif
}

vec3 ml_color_of(ml_Coefficients k, ml_Sums sums) {
#if EVENLY_UNLIT
    vec3 unlit = ml_unlit;
#else
    vec3 unlit = k.ke + k.ka * sums.ambient;
#endif
    return unlit + k.kd * sums.diffuse + ml_reflected_specular(k, sums);
}

uniform float ml_side;   // which side is being drawn, unless TWO_SIDED, for the stages before the fragment's
uniform float ml_mirror; // -1 under a mirroring transform

// Where flat shading evaluates the equation.
ml_Site ml_centroid_of(ml_Site a, ml_Site b, ml_Site c) {
    vec3 across = cross(ml_normalize(b.position - a.position), ml_normalize(c.position - a.position));
    return ml_Site((a.position + b.position + c.position) / 3.0, ml_normalize(across) * ml_mirror,
                   (a.color + b.color + c.color) / 3.0, (a.uv + b.uv + c.uv) / 3.0,
                   (a.tangent + b.tangent + c.tangent) / 3.0);
}
