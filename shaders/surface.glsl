// What a reflection model sees. Vectors are in world space.
struct Surface {
    vec3 N; // the normal, already reversed on a back face
    vec3 V; // towards the eye
    vec3 position;
    vec2 uv;
    float shininess;
};

// max(x, 0)^n, where 0^0 is 1.
float ml_power(float x, float n);
// normalize(v), where zero stays zero.
vec3 ml_normalize(vec3 v);
