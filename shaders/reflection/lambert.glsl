// Lambert's matte surface, with no highlight.
void reflection(Surface s, vec3 L, out vec3 diffuse, out vec3 specular) {
    diffuse = vec3(max(dot(s.N, L), 0.0));
    specular = vec3(0.0);
}
