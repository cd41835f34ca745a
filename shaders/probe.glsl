// Writes one value of the equation in place of the colour, using the very functions that light the
// picture. The values are listed in src/render/variant.h.

// The value, or -1 for which triangle this is; the site; the light, or -1; the first instance.
uniform ivec4 ml_query;

vec4 ml_light_value(int value, int light, ml_Site site, Surface s, ml_Coefficients k) {
    ml_Arrival arrival = ml_from_any(light, site.position);
#if SHADOWED
    float visibility = ml_visibility(light, ml_ray_origin());
#else
    float visibility = 1.0;
#endif
    vec3 D = vec3(0.0), S = vec3(0.0);
    ml_light_distance = arrival.distance;
    reflection(s, arrival.L, D, S);
    ml_Sums sums = ml_no_light();
    ml_add_light(sums, s, light, arrival, visibility);
    sums = ml_tinted(sums, site);
    if (value == PROBE_L) return vec4(arrival.L, arrival.attenuation);
    if (value == PROBE_D) return vec4(D, arrival.spot);
    if (value == PROBE_S) return vec4(S, FRESNEL != 0 ? ml_fresnel_share(s, arrival.L) : 0.0);
    if (value == PROBE_AMBIENT) return vec4(k.ka * sums.ambient, visibility);
    if (value == PROBE_DIFFUSE) return vec4(k.kd * sums.diffuse, 0.0);
    return vec4(ml_reflected_specular(k, sums), 0.0);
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
    if (ml_query.z >= 0) return ml_light_value(value, ml_query.z, site, s, k);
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
    if (value == PROBE_KD) return vec4(OWN_COLORS != 0 ? k.kd : k.kd * site.color, 0.0);
    if (value == PROBE_KS) return vec4(k.ks, 0.0);
    return vec4(k.ke, 0.0);
}
