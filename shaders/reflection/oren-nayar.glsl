// A rough matte surface, such as clay (Oren and Nayar, 1994). sigma is its slopes' spread in radians.
uniform float sigma = 0.5; // 0 to 1.5

void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    float NL = max(dot(s.N, L), 0.0), NV = ml_view_cosine(s), variance = sigma * sigma;
    float A = 1.0 - 0.5 * variance / (variance + 0.33), B = 0.45 * variance / (variance + 0.09);
    diffuse = vec3(NL * (A + B * max(dot(L, s.V) - NL * NV, 0.0) / max(NL, NV)));
    specular = vec3(0.0);
}
