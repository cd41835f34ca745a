// Writes one value of the equation in place of the colour, using the very functions that light the
// picture. The values are listed in src/render/variant.h.

// x: the value that is wanted, or -1 to ask which triangle this is. y: the site. z: the light, or -1
// for a value that belongs to no light. w: the number of the draw call's first instance.
uniform ivec4 ml_query;

vec4 ml_light_value(int value, ml_Light light, ml_Site site, Surface s, ml_Coefficients k) {
    ml_Incident incident = ml_incident_at(light, site.position);
    vec3 D = vec3(0.0), S = vec3(0.0);
    reflection(s, incident.L, D, S);
    float visibility = ml_trace_shadow_ray(light, true);
    ml_Terms sum = ml_only_ambient(vec3(0.0));
    ml_add_light(sum, ml_one_light(light, site, s), visibility);
    if (value == PROBE_L) return vec4(incident.L, incident.attenuation);
    if (value == PROBE_D) return vec4(D, incident.spot);
    if (value == PROBE_S) return vec4(S, ml_fresnel(s, incident.L));
    if (value == PROBE_AMBIENT) return vec4(k.ka * sum.ambient, visibility);
    if (value == PROBE_DIFFUSE) return vec4(k.kd * sum.diffuse, 0.0);
    return vec4(ml_specular_color(k, sum), 0.0);
}

// A float holds whole numbers exactly only up to 2^24, so larger ones go in two parts.
vec2 ml_in_two_parts(int number) {
    return vec2(number >> 12, number & 4095);
}

vec4 ml_probe(float side, float opacity) {
    ml_Site pixel = ml_pixel_site(), site = ml_on_side(ml_shading_site(ml_query.y), side);
    Surface s = ml_surface_at(site);
    ml_Coefficients k = ml_coefficients_at(PIXEL_UV);
    int value = ml_query.x;
    if (ml_query.z >= 0) return ml_light_value(value, ml_get_light(ml_query.z), site, s, k);
    if (value < 0)
        return vec4(ml_in_two_parts(ml_query.w + ml_in.instance + 1) * side,
                    ml_in_two_parts(gl_PrimitiveID));
    if (value == PROBE_WEIGHTS) return vec4(ml_corner_weights, opacity);
    if (value == PROBE_PIXEL_POSITION) return vec4(pixel.position, PIXEL_UV.x);
    if (value == PROBE_PIXEL_NORMAL) return vec4(pixel.normal * side, PIXEL_UV.y);
    if (value == PROBE_PIXEL_VIEW) return vec4(ml_surface_at(pixel).V, 0.0);
    if (value == PROBE_POSITION) return vec4(site.position, 0.0);
    if (value == PROBE_NORMAL) return vec4(s.N, s.shininess);
    if (value == PROBE_VIEW) return vec4(s.V, s.alpha);
    if (value == PROBE_KA) return vec4(k.ka * site.color, 0.0);
    if (value == PROBE_KD) return vec4(k.kd * ml_diffuse_tint(site), 0.0);
    if (value == PROBE_KS) return vec4(k.ks, 0.0);
    return vec4(k.ke, 0.0);
}
