// The spherical weighted mean of three unit vectors (Buss and Fillmore, 2001): the point about
// which they balance when laid out flat at their true angular distances. On an edge the first step
// is already exact; inside, each step gains about a digit.
vec3 ml_spherical_mean(mat3 normals, vec3 weights) {
    vec3 mean = ml_normalize(normals * weights);
    for (int pass = 0; pass < 8; pass++) {
        vec3 pull = vec3(0.0);
        for (int i = 0; i < 3; i++) {
            float cosine = dot(normals[i], mean);
            vec3 across = normals[i] - cosine * mean;
            float sine = length(across);
            pull += weights[i] * across * (sine > 1e-6 ? atan(sine, cosine) / sine : 1.0);
        }
        float angle = length(pull);
        mean = ml_normalize(mean * cos(angle) + ml_normalize(pull) * sin(angle));
        if (angle < 1e-5) break;
    }
    return mean;
}
