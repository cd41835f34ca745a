// The lighting equation, for every shading:
//
//     I = ke + ka Sa + sum over lights of att spot (ka La + kd Ld D + ks Ls S)
//
// D and S come from the reflection model, which is compiled apart and linked in. The sums over
// lights are kept from the coefficients, so that colour maps apply per pixel wherever the sums
// were taken.
#include "maps.glsl"

void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular);

// A light as it arrives at a site.
struct Arrival {
    vec3 L;
    float attenuation;
    float spot;
};

Arrival from_directional(int light) {
    return Arrival(u_lights[light].position.xyz, 1.0, 1.0);
}

Arrival from_point(int light, vec3 position) {
    vec3 offset = u_lights[light].position.xyz - position;
    Arrival arrival = Arrival(ml_normalize(offset), 1.0, 1.0);
#if ATTENUATION
    float d = dot(offset, arrival.L);
    arrival.attenuation = 1.0 / max(dot(u_lights[light].attenuation.xyz, vec3(1.0, d, d * d)), 1e-30);
#endif
    return arrival;
}

Arrival from_spot(int light, vec3 position) {
    Arrival arrival = from_point(light, position);
    vec4 axis = u_lights[light].axis, cone = u_lights[light].cone;
    float cosine = -dot(arrival.L, axis.xyz);
    float edge = cone.y > 0.0 ? clamp((cosine - cone.x) * cone.y, 0.0, 1.0) : step(cone.x, cosine);
    arrival.spot = edge * ml_power(cosine, axis.w);
    return arrival;
}

Surface surface_at(Site site) {
    vec3 V = ml_normalize(u_towards_eye.xyz - u_towards_eye.w * site.position);
    return Surface(site.normal, V, site.position + u_origin.xyz, site.uv, shininess_at(site.uv));
}

float fresnel_share(Surface s, vec3 L) {
    float x = 1.0 - clamp(dot(s.N, L), 0.0, 1.0);
    return x * x * x * x * x;
}

Sums no_light() {
    Sums sums;
    sums.ambient = sums.diffuse = sums.specular = vec3(0.0);
#if FRESNEL
    sums.sheen = vec3(0.0);
#endif
    return sums;
}

void add_light(inout Sums sums, Surface s, int light, Arrival arrival) {
    vec3 D = vec3(0.0), S = vec3(0.0);
    reflection(s, arrival.L, D, S);
    float reach = arrival.attenuation * arrival.spot;
#if LIGHT_AMBIENT
    sums.ambient += reach * u_lights[light].ambient.rgb;
#endif
    // On a CPU, reading a uniform costs more than using it, so none is read that repeats another.
    vec3 Ld = TINTED != 0 ? u_lights[light].diffuse.rgb : u_lights[light].diffuse.rrr;
    vec3 Ls = Ld;
#if OWN_SPECULAR
    Ls = TINTED != 0 ? u_lights[light].specular.rgb : u_lights[light].specular.rrr;
#endif
    sums.diffuse += reach * D * Ld;
    vec3 specular = reach * S * Ls;
#if FRESNEL
    // ks + (1 - ks) F is ks (1 - F) + F.
    vec3 sheen = specular * fresnel_share(s, arrival.L);
    sums.sheen += sheen;
    specular -= sheen;
#endif
    sums.specular += specular;
}

Sums tinted(Sums sums, Site site) {
#if COLORS
    sums.ambient *= site.color;
    sums.diffuse *= site.color;
#endif
    return sums;
}

// `side` is 1 for the front of the surface and -1 for its back.
Sums light_at(Site site, float side) {
    site.normal *= side;
    Surface s = surface_at(site);
    Sums sums = no_light();
    sums.ambient = u_scene_ambient.rgb;
    for (int i = FIRST_LIGHT(LIGHT_DIRECTIONAL); i < END_OF_LIGHTS(LIGHT_DIRECTIONAL); i++)
        add_light(sums, s, i, from_directional(i));
    for (int i = FIRST_LIGHT(LIGHT_POINT); i < END_OF_LIGHTS(LIGHT_POINT); i++)
        add_light(sums, s, i, from_point(i, site.position));
    for (int i = FIRST_LIGHT(LIGHT_SPOT); i < END_OF_LIGHTS(LIGHT_SPOT); i++)
        add_light(sums, s, i, from_spot(i, site.position));
    return tinted(sums, site);
}

vec3 reflected_specular(Coefficients k, Sums sums) {
#if FRESNEL
    return k.ks * sums.specular + sums.sheen;
#else
    return k.ks * sums.specular;
#endif
}

vec3 color_of(Coefficients k, Sums sums) {
    return k.ke + k.ka * sums.ambient + k.kd * sums.diffuse + reflected_specular(k, sums);
}

uniform float u_side;   // which side is being drawn, unless TWO_SIDED
uniform float u_mirror; // -1 under a mirroring transform

// Where flat shading evaluates the equation.
Site centroid_of(Site a, Site b, Site c) {
    vec3 across = cross(ml_normalize(b.position - a.position), ml_normalize(c.position - a.position));
    return Site((a.position + b.position + c.position) / 3.0, ml_normalize(across) * u_mirror,
                (a.color + b.color + c.color) / 3.0, (a.uv + b.uv + c.uv) / 3.0);
}
