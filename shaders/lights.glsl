// How each kind of light arrives at a point: its direction, and how much it has faded.

struct ml_Incident {
    vec3 L; // towards the light
    float attenuation;
    float spot;
};

// The distance of the light that the reflection model is about to be given. Only the models that
// imitate students' mistakes read it. For a directional light it is the length of the script's direction.
float ml_light_distance = 1.0;

float ml_spot_factor(ml_Light light, vec3 L) {
    float cosine = -dot(L, light.axis);
    float soft_edge = clamp((cosine - light.cos_outer) * light.edge_scale, 0.0, 1.0);
    float edge = light.edge_scale > 0.0 ? soft_edge : step(light.cos_outer, cosine);
    return edge * ml_power(cosine, light.exponent);
}

ml_Incident ml_incident_at(ml_Light light, vec3 position) {
    if (light.kind == LIGHT_DIRECTIONAL) {
        ml_light_distance = light.direction_length;
        return ml_Incident(light.position, 1.0, 1.0);
    }
    vec3 L = ml_normalize(light.position - position);
    float d = dot(light.position - position, L);
    ml_light_distance = d;
    float attenuation = 1.0 / max(dot(light.attenuation, vec3(1.0, d, d * d)), 1e-30);
    return ml_Incident(L, attenuation, light.kind == LIGHT_SPOT ? ml_spot_factor(light, L) : 1.0);
}
