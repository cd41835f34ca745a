// Phong's lobe, scaled so that it never reflects more than it gets (Lafortune and Willems, 1994).
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    float NL = max(dot(s.N, L), 0.0), n = s.shininess;
    vec3 R = 2.0 * NL * s.N - L;
    diffuse = vec3(NL);
    specular = vec3((n + 2.0) / 2.0 * ml_power(min(dot(R, s.V), 1.0), n) * NL);
}
