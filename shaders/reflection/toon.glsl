// N.L rounded up to so many steps, and Blinn's highlight wherever it is above a half.
uniform float bands = 4.0; // 1 to 16

void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    float NL = max(dot(s.N, L), 0.0), steps = max(bands, 1.0);
    float highlight = step(0.5, ml_power(dot(s.N, ml_normalize(L + s.V)), s.shininess));
    diffuse = vec3(min(ceil(NL * steps) / steps, 1.0));
    specular = vec3(NL > 0.0 ? highlight : 0.0);
}
