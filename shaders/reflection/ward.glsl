// Ward's elliptical Gaussian (1992).
// fresnel: V.H
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    vec2 alphas = ml_alphas(s);
    vec3 h = ml_normalize(L + s.V) * mat3(s.T, s.B, s.N);
    vec2 slopes = h.xy / (alphas * max(h.z, 1e-4));
    float NL = max(dot(s.N, L), 0.0);
    float cosines = sqrt(NL / ml_view_cosine(s));
    diffuse = vec3(NL);
    specular = vec3(exp(-dot(slopes, slopes)) * cosines / (4.0 * alphas.x * alphas.y));
}
