// Beckmann's distribution of facets, which mask each other as V-shaped grooves do.
// fresnel: V.H
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    vec3 H = ml_normalize(L + s.V), across = cross(s.N, H);
    float NL = max(dot(s.N, L), 0.0), NV = ml_view_cosine(s);
    float NH = max(dot(s.N, H), 1e-4), VH = max(dot(s.V, H), 1e-6);
    float width = s.alpha * s.alpha * NH * NH;
    float facets = exp(-dot(across, across) / width) / (width * NH * NH);
    float unmasked = min(1.0, 2.0 * NH * min(NL, NV) / VH);
    diffuse = vec3(NL);
    specular = vec3(facets * unmasked / (4.0 * NV));
}
