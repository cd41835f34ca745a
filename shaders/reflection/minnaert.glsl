// Minnaert's law for the Moon (1941). k = 1 is Lambert's, and less brightens the rim.
uniform float k = 0.75; // 0 to 2

void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    float NL = dot(s.N, L), NV = ml_view_cosine(s);
    float lit = ml_power(min(NL, 1.0) * NV, k) / NV;
    diffuse = vec3(NL > 0.0 ? min(lit, 1e15) : 0.0);
    specular = vec3(0.0);
}
