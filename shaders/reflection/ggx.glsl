// Trowbridge and Reitz's distribution of facets, with Smith's height-correlated masking.
// fresnel: V.H
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    mat3 frame = mat3(s.T, s.B, s.N);
    vec3 stretch = vec3(ml_alphas(s), 1.0), h = ml_normalize(L + s.V) * frame / stretch;
    float NL = max(dot(s.N, L), 0.0), NV = ml_view_cosine(s), spread = dot(h, h);
    float masking = NL * length(s.V * frame * stretch) + NV * length(L * frame * stretch);
    diffuse = vec3(NL);
    specular = vec3(NL / max(stretch.x * stretch.y * spread * spread * 2.0 * masking, 1e-20));
}
