// The lighting equation, for every shading and every reflection model:
//
//     I = ke + ka Sa + sum over lights of  att spot (ka La + visibility (kd Ld D + ks Ls S))
//
// ke, ka, kd, ks  the material's emissive, ambient, diffuse and specular colours
// Sa              the scene's ambient light
// La, Ld, Ls      one light's ambient, diffuse and specular colours
// att, spot       how that light fades with distance, and away from a spot's axis
// D, S            the reflection model's diffuse and specular factors. For Phong's model, in
//                 reflection/phong.glsl, D = max(N.L, 0) and S = max(R.V, 0)^shininess.
//
// Vertex colours multiply ka and kd, and a material with `fresnel` has ks + (1 - ks) F for ks.
//
// The coefficients are the same for every light, so they are taken out of the sum. Flat and Gouraud
// shading can then sum the lights at a few points, and still apply the colour maps at each pixel.
// common.glsl has the types, and says where the switches in capitals come from.
#include "getters.glsl"
#include "lights.glsl"
#include "loops.glsl"
#include "maps.glsl"
#include "shadows.glsl"
#include "sites.glsl"

// Gives D and S. The reflection model defines it, in a shader object of its own.
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular);

// F, by Schlick's approximation (1994), or 0 for a material without `fresnel`.
float ml_fresnel(Surface s, vec3 L) {
    float cosine = MICROFACET != 0 ? dot(s.V, ml_normalize(L + s.V)) : dot(s.N, L);
    float x = 1.0 - clamp(cosine, 0.0, 1.0);
    return FRESNEL != 0 ? x * x * x * x * x : 0.0;
}

// What one light brings to a site (a pixel, a vertex or a centroid), if nothing is in its way.
ml_Terms ml_one_light(ml_Light light, ml_Site site, Surface s) {
    ml_Incident incident = ml_incident_at(light, site.position);
    vec3 D = vec3(0.0), S = vec3(0.0);
    reflection(s, incident.L, D, S);

    float falloff = incident.attenuation * incident.spot;
    ml_Terms terms;
    terms.ambient = falloff * light.La * site.color;
    terms.diffuse = falloff * D * light.Ld * ml_diffuse_tint(site);
    terms.specular = falloff * S * light.Ls;
    terms.fresnel = terms.specular * ml_fresnel(s, incident.L);
    return terms;
}

// A shadow hides every term but the ambient one.
void ml_add_light(inout ml_Terms sum, ml_Terms terms, float visibility) {
    sum.ambient += terms.ambient;
    sum.diffuse += visibility * terms.diffuse;
    sum.specular += visibility * terms.specular;
    sum.fresnel += visibility * terms.fresnel;
}

ml_Terms ml_sum_over_lights(ml_Sites sites) {
    ml_Terms sum = ml_only_ambient(ml_get_Sa() * sites.color);
    FOR_EACH_LIGHT(light,
        ml_Terms terms = ml_one_light_at_sites(light, sites);
        ml_add_light(sum, terms, ml_visibility(light, terms));
    )
    return ml_check_loops(sum);
}

vec3 ml_specular_color(ml_Coefficients k, ml_Terms sum) {
    return k.ks * sum.specular + (FRESNEL != 0 ? (1.0 - k.ks) * sum.fresnel : vec3(0.0));
}

// I, the colour of the surface.
vec3 ml_color_of(ml_Coefficients k, ml_Terms sum) {
    return k.ke + k.ka * sum.ambient + k.kd * sum.diffuse + ml_specular_color(k, sum);
}
