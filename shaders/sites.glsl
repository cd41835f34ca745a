// Sites, the points at which the equation is evaluated, and the Surface that a model sees at each.

// On a mesh without UVs the tangent runs round the Y axis, as a sphere's U does.
vec3 ml_tangent_at(ml_Site site, vec3 N) {
    vec3 given = site.tangent.xyz - N * dot(N, site.tangent.xyz), round_y = vec3(N.z, 0.0, -N.x);
    vec3 fallback = dot(round_y, round_y) > 1e-8 ? round_y : vec3(1.0, 0.0, 0.0) - N * N.x;
    return ml_normalize(NEEDS_TANGENTS != 0 && dot(given, given) > 1e-8 ? given : fallback);
}

Surface ml_surface_towards(ml_Site site, vec3 V) {
    float shininess = ml_shininess_at(site.uv);
    vec3 N = ml_normalize(site.normal), T = ml_tangent_at(site, N);
    vec3 B = cross(N, T) * (site.tangent.w < 0.0 ? -1.0 : 1.0);
    return Surface(site.normal, V, site.position + ml_origin.xyz, site.uv.xy, shininess, T, B,
                   ml_alpha_at(site.uv, shininess), GET(anisotropy));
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

// Vertex colours multiply kd, unless the reflection model puts its own colour in D.
vec3 ml_diffuse_tint(ml_Site site) {
    return OWN_COLORS != 0 ? vec3(1.0) : site.color;
}

uniform float ml_mirror; // -1 under a mirroring transform, and otherwise 1

// The site of flat shading: the triangle's centroid, with its geometric normal.
ml_Site ml_centroid_of(ml_Site a, ml_Site b, ml_Site c) {
    vec3 across = cross(ml_normalize(b.position - a.position), ml_normalize(c.position - a.position));
    return ml_Site((a.position + b.position + c.position) / 3.0, ml_normalize(across) * ml_mirror,
                   (a.color + b.color + c.color) / 3.0, (a.uv + b.uv + c.uv) / 3.0,
                   (a.tangent + b.tangent + c.tangent) / 3.0);
}

// A colour nearly always comes from one site. The exception is Gouraud shading with shadows, where
// each light is blended from the triangle's three corners, and then shadowed at the pixel.
#define BLENDS_CORNERS (SHADING == SHADING_GOURAUD && SHADOWED)
const int ml_SITE_COUNT = BLENDS_CORNERS ? 3 : 1;

struct ml_Sites {
    ml_Site at[ml_SITE_COUNT];
    Surface surfaces[ml_SITE_COUNT];
    vec3 weights; // of the three corners
    vec3 color;   // the blend of the sites' vertex colours
};

ml_Terms ml_one_light(ml_Light light, ml_Site site, Surface s); // in lighting.glsl

#if BLENDS_CORNERS
ml_Sites ml_three_sites(ml_Site corners[3], vec3 weights, float side) {
    ml_Sites sites;
    for (int i = 0; i < 3; i++) {
        sites.at[i] = ml_on_side(corners[i], side);
        sites.surfaces[i] = ml_surface_at(sites.at[i]);
    }
    sites.weights = weights;
    sites.color = mat3(corners[0].color, corners[1].color, corners[2].color) * weights;
    return sites;
}

ml_Terms ml_one_light_at_sites(ml_Light light, ml_Sites sites) {
    ml_Terms blend = ml_only_ambient(vec3(0.0));
    for (int i = 0; i < 3; i++) {
        ml_Terms corner = ml_one_light(light, sites.at[i], sites.surfaces[i]);
        blend.ambient += sites.weights[i] * corner.ambient;
        blend.diffuse += sites.weights[i] * corner.diffuse;
        blend.specular += sites.weights[i] * corner.specular;
        blend.fresnel += sites.weights[i] * corner.fresnel;
    }
    return blend;
}
#else
ml_Sites ml_one_site(ml_Site site, float side) {
    ml_Sites sites;
    sites.at[0] = ml_on_side(site, side);
    sites.surfaces[0] = ml_surface_at(sites.at[0]);
    sites.color = site.color;
    return sites;
}

ml_Terms ml_one_light_at_sites(ml_Light light, ml_Sites sites) {
    return ml_one_light(light, sites.at[0], sites.surfaces[0]);
}
#endif
