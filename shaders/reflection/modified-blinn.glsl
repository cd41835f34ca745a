// Blinn's lobe, with the usual approximate scale.
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    float NL = max(dot(s.N, L), 0.0), n = s.shininess;
    vec3 H = ml_normalize(L + s.V);
    diffuse = vec3(NL);
    specular = vec3((n + 8.0) / 8.0 * ml_power(min(dot(s.N, H), 1.0), n) * NL);
}
