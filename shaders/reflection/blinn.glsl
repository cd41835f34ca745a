// Blinn's highlight (1977), from the angle between N and the half vector H.
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    float cosine = dot(s.N, L);
    vec3 H = ml_normalize(L + s.V);
    diffuse = vec3(max(cosine, 0.0));
    float highlight = ml_power(dot(s.N, H), s.shininess);
    specular = vec3(cosine > 0.0 ? highlight : 0.0);
}
