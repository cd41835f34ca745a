// The material's values at a UV, with its texture maps applied. Each `uv` holds both sets of UVs.
uniform sampler2D ml_maps[MAP_COUNT];
uniform vec4 ml_map_placement[MAP_COUNT]; // scale, offset
uniform mat4 ml_map_mix[MAP_COUNT];       // picks the channel and applies the gain
uniform float ml_map_base[MAP_COUNT];
uniform ivec2 ml_map_wrap[MAP_COUNT];
uniform float ml_normal_y_sign; // -1 if the normal map's green points down

vec2 ml_place_in_map(int slot, vec4 uv) {
    vec2 chosen = (SECOND_UV_MAPS & (1 << slot)) != 0 ? uv.zw : uv.xy;
    return chosen * ml_map_placement[slot].xy + ml_map_placement[slot].zw;
}

vec3 ml_sample_map(sampler2D map, int slot, vec4 uv) {
    vec4 texel = texture(map, ml_place_in_map(slot, uv));
    if ((PLAIN_MAPS & (1 << slot)) != 0) return texel.rgb;
    return (ml_map_mix[slot] * texel).rgb + ml_map_base[slot];
}

#define SAMPLE(slot, uv) ml_sample_map(ml_maps[slot], slot, uv)
#define FACTOR(slot, uv) (HAS(slot) ? SAMPLE(slot, uv) : vec3(1.0))

ml_Coefficients ml_coefficients_at(vec4 uv) {
    vec3 diffuse = FACTOR(MAP_DIFFUSE, uv);
    vec3 ambient = HAS(MAP_AMBIENT) ? SAMPLE(MAP_AMBIENT, uv) : diffuse;
    return ml_Coefficients(GET(ambient) * ambient, OWN_COLORS != 0 ? GET(diffuse) : GET(diffuse) * diffuse,
                           GET(specular) * FACTOR(MAP_SPECULAR, uv), GET(emissive) * FACTOR(MAP_EMISSIVE, uv));
}

float ml_shininess_at(vec4 uv) {
    return HAS(MAP_SHININESS) ? GET(shininess) * max(SAMPLE(MAP_SHININESS, uv).r, 0.0) : GET(shininess);
}

// A roughness below 0 is unset, and alpha then comes from the shininess. At alpha 0 a highlight
// would be infinitely bright and narrow.
float ml_alpha_at(vec4 uv, float shininess) {
    float roughness = GET(roughness) * max(FACTOR(MAP_ROUGHNESS, uv).r, 0.0);
    return max(GET(roughness) < 0.0 ? sqrt(2.0 / (shininess + 2.0)) : roughness * roughness, 1e-4);
}

float ml_opacity_at(vec4 uv) {
    return clamp(GET(opacity) * FACTOR(MAP_OPACITY, uv).r, 0.0, 1.0);
}

// For U and for V, -1 if the map is mirrored here and otherwise 1. A negative scale mirrors it, and so
// does every second tile under WRAP_MIRROR.
vec2 ml_map_handedness(int slot, vec4 uv) {
    // The rows run downwards, hence the minus.
    vec2 by_scale = sign(ml_map_placement[slot].xy * vec2(1.0, -1.0));
    vec2 by_tile = 1.0 - 2.0 * mod(floor(ml_place_in_map(slot, uv)), 2.0);
    return mix(by_scale, by_scale * by_tile, equal(ml_map_wrap[slot], ivec2(WRAP_MIRROR)));
}

// The bump map was turned into slopes when it was uploaded. Beyond a clamped edge it is level.
vec2 ml_bump_slopes(vec4 uv) {
    vec2 slopes = SAMPLE(MAP_BUMP, uv).xy * ml_map_handedness(MAP_BUMP, uv);
    vec2 inside = step(abs(ml_place_in_map(MAP_BUMP, uv) - 0.5), vec2(0.5));
    return mix(slopes, slopes * inside, equal(ml_map_wrap[MAP_BUMP], ivec2(WRAP_CLAMP)));
}

// Tilts a normal by the normal map and the bump map, and keeps its length.
vec3 ml_mapped_normal(vec3 normal, vec4 tangent, vec4 uv) {
    vec3 tilt = vec3(0.0, 0.0, 1.0);
    if (HAS(MAP_NORMAL))
        tilt = (SAMPLE(MAP_NORMAL, uv) * 2.0 - 1.0) * vec3(ml_map_handedness(MAP_NORMAL, uv), 1.0);
    if (HAS(MAP_NORMAL)) tilt.y *= ml_normal_y_sign;
    if (HAS(MAP_BUMP)) tilt.xy -= ml_bump_slopes(uv) * tilt.z;
    tilt.xy *= ml_bump_strength;

    vec3 N = ml_normalize(normal);
    vec3 T = ml_normalize(tangent.xyz - N * dot(N, tangent.xyz));
    vec3 B = cross(N, T) * sign(tangent.w);
    return ml_normalize(mat3(T, B, N) * tilt) * length(normal);
}
