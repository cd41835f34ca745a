// Phong's highlight (1975), from the angle between V and the mirror direction R.
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    float cosine = dot(s.N, L);
    vec3 R = 2.0 * cosine * s.N - L;
    diffuse = vec3(max(cosine, 0.0));
    float highlight = ml_power(dot(R, s.V), s.shininess);
    specular = vec3(cosine > 0.0 ? highlight : 0.0);
}
