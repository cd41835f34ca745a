// Writes one value of the equation in place of the colour, using the very functions that light the
// picture. The values are listed in src/render/variant.h.
flat in mat3 v_positions, v_colors;
flat in mat3x2 v_uvs;

// The value, or -1 for which triangle this is; the site; the light, or -1; the first instance.
uniform ivec4 u_query;

Site corner_site(int i) {
    return Site(v_positions[i], v_normals[i], v_colors[i], v_uvs[i]);
}

Site site_asked_for() {
#if SHADING == SHADING_FLAT
    return centroid_of(corner_site(0), corner_site(1), corner_site(2));
#elif SHADING == SHADING_GOURAUD
    return corner_site(u_query.y);
#else
    return pixel_site();
#endif
}

vec4 light_value(int value, int light, Site site, Surface s, Coefficients k) {
    Arrival arrival = from_directional(light);
    if (IS_OF_KIND(light, LIGHT_POINT)) arrival = from_point(light, site.position);
    if (IS_OF_KIND(light, LIGHT_SPOT)) arrival = from_spot(light, site.position);
    vec3 D = vec3(0.0), S = vec3(0.0);
    reflection(s, arrival.L, D, S);
    Sums sums = no_light();
    add_light(sums, s, light, arrival);
    sums = tinted(sums, site);
    if (value == PROBE_L) return vec4(arrival.L, arrival.attenuation);
    if (value == PROBE_D) return vec4(D, arrival.spot);
    if (value == PROBE_S) return vec4(S, FRESNEL != 0 ? fresnel_share(s, arrival.L) : 0.0);
    if (value == PROBE_AMBIENT) return vec4(k.ka * sums.ambient, 0.0);
    if (value == PROBE_DIFFUSE) return vec4(k.kd * sums.diffuse, 0.0);
    return vec4(reflected_specular(k, sums), 0.0);
}

// A float holds whole numbers exactly only up to 2^24, so larger ones go in two parts.
vec2 in_two_parts(int number) {
    return vec2(number >> 12, number & 4095);
}

vec4 probe(float side, float opacity) {
    Site pixel = pixel_site(), site = site_asked_for();
    site.normal *= side;
    Surface s = surface_at(site);
    Coefficients k = coefficients_at(point.uv);
    int value = u_query.x;
    if (u_query.z >= 0) return light_value(value, u_query.z, site, s, k);
    if (value < 0)
        return vec4(in_two_parts(u_query.w + point.instance + 1) * side, in_two_parts(gl_PrimitiveID));
    if (value == PROBE_WEIGHTS) return vec4(v_weights, opacity);
    if (value == PROBE_PIXEL_POSITION) return vec4(pixel.position, point.uv.x);
    if (value == PROBE_PIXEL_NORMAL) return vec4(pixel.normal * side, point.uv.y);
    if (value == PROBE_PIXEL_VIEW) return vec4(surface_at(pixel).V, 0.0);
    if (value == PROBE_POSITION) return vec4(site.position, 0.0);
    if (value == PROBE_NORMAL) return vec4(s.N, s.shininess);
    if (value == PROBE_VIEW) return vec4(s.V, 0.0);
    if (value == PROBE_KA) return vec4(k.ka * site.color, 0.0);
    if (value == PROBE_KD) return vec4(k.kd * site.color, 0.0);
    if (value == PROBE_KS) return vec4(k.ks, 0.0);
    return vec4(k.ke, 0.0);
}
