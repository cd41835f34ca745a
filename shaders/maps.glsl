// The material's values under its maps.
uniform sampler2D ml_maps[MAP_COUNT];
uniform vec4 ml_map_placement[MAP_COUNT]; // scale, offset
uniform mat4 ml_map_mix[MAP_COUNT];       // picks the channel and applies the gain
uniform float ml_map_base[MAP_COUNT];

vec3 ml_sample_map(sampler2D map, int slot, vec2 uv) {
    vec4 texel = texture(map, uv * ml_map_placement[slot].xy + ml_map_placement[slot].zw);
    return (ml_map_mix[slot] * texel).rgb + ml_map_base[slot];
}

#define SAMPLE(slot, uv) ml_sample_map(ml_maps[slot], slot, uv)
#define FACTOR(slot, uv) (HAS(slot) ? SAMPLE(slot, uv) : vec3(1.0))

struct ml_Coefficients {
    vec3 ka, kd, ks, ke;
};

ml_Coefficients ml_coefficients_at(vec2 uv) {
    vec3 diffuse = FACTOR(MAP_DIFFUSE, uv);
    vec3 ambient = HAS(MAP_AMBIENT) ? SAMPLE(MAP_AMBIENT, uv) : diffuse;
    return ml_Coefficients(ml_ambient * ambient, ml_diffuse * diffuse,
                           ml_specular * FACTOR(MAP_SPECULAR, uv), ml_emissive * FACTOR(MAP_EMISSIVE, uv));
}

float ml_shininess_at(vec2 uv) {
    return HAS(MAP_SHININESS) ? ml_shininess * max(SAMPLE(MAP_SHININESS, uv).r, 0.0) : ml_shininess;
}

float ml_opacity_at(vec2 uv) {
    return clamp(ml_opacity * FACTOR(MAP_OPACITY, uv).r, 0.0, 1.0);
}

// Tilts a normal by the normal map and the bump map, and keeps its length.
vec3 ml_mapped_normal(vec3 normal, vec4 tangent, vec2 uv) {
    vec3 tilt = vec3(0.0, 0.0, 1.0);
    if (HAS(MAP_NORMAL)) tilt = SAMPLE(MAP_NORMAL, uv) * 2.0 - 1.0;
    // The bump map was turned into slopes when it was uploaded.
    if (HAS(MAP_BUMP)) tilt.xy -= SAMPLE(MAP_BUMP, uv).xy * tilt.z;
    // A map placed with a negative scale is mirrored. Its rows run downwards, hence the minus.
    vec2 scale = ml_map_placement[HAS(MAP_NORMAL) ? MAP_NORMAL : MAP_BUMP].xy;
    tilt.xy *= ml_bump_strength * sign(vec2(scale.x, -scale.y));

    vec3 N = ml_normalize(normal);
    vec3 T = ml_normalize(tangent.xyz - N * dot(N, tangent.xyz));
    vec3 B = cross(N, T) * sign(tangent.w);
    return ml_normalize(mat3(T, B, N) * tilt) * length(normal);
}
