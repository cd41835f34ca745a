// What a reflection model sees. Vectors are in world space.
struct Surface {
    vec3 N; // the normal, already reversed on a back face
    vec3 V; // towards the eye
    vec3 position;
    vec2 uv;
    float shininess;
    vec3 T, B;   // of unit length, at right angles to N and to each other: where uv.x and uv.y increase
    float alpha; // roughness squared, or without a roughness sqrt(2 / (shininess + 2))
    float anisotropy;
};

// max(x, 0)^n, where 0^0 is 1.
float ml_power(float x, float n);
// normalize(v), where zero stays zero.
vec3 ml_normalize(vec3 v);
// alpha along T and along B.
vec2 ml_alphas(Surface s);
// |N.V|, kept above 0. Interpolated normals can face away from the eye.
float ml_view_cosine(Surface s);
