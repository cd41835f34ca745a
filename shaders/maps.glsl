// The material and its maps. The slots are in the order of MapSlot in src/render/description.h.
#define AMBIENT 0
#define DIFFUSE 1
#define SPECULAR 2
#define EMISSIVE 3
#define SHININESS 4
#define OPACITY 5
#define NORMAL 6
#define BUMP 7
#define HAS(slot) ((MAPS & (1 << slot)) != 0)

uniform vec3 u_ambient, u_diffuse, u_specular, u_emissive;
uniform float u_shininess, u_opacity, u_bump_strength;

uniform sampler2D u_maps[8];
uniform vec4 u_map_placement[8]; // scale, offset
uniform mat4 u_map_mix[8];       // picks the channel and applies the gain
uniform float u_map_base[8];

vec3 sample_map(sampler2D map, int slot, vec2 uv) {
    vec4 texel = texture(map, uv * u_map_placement[slot].xy + u_map_placement[slot].zw);
    return (u_map_mix[slot] * texel).rgb + u_map_base[slot];
}

#define SAMPLE(slot, uv) sample_map(u_maps[slot], slot, uv)
#define FACTOR(slot, uv) (HAS(slot) ? SAMPLE(slot, uv) : vec3(1.0))

struct Coefficients {
    vec3 ka, kd, ks, ke;
};

Coefficients coefficients_at(vec2 uv) {
    vec3 diffuse = FACTOR(DIFFUSE, uv);
    vec3 ambient = HAS(AMBIENT) ? SAMPLE(AMBIENT, uv) : diffuse;
    return Coefficients(u_ambient * ambient, u_diffuse * diffuse,
                        u_specular * FACTOR(SPECULAR, uv), u_emissive * FACTOR(EMISSIVE, uv));
}

float shininess_at(vec2 uv) {
    return HAS(SHININESS) ? u_shininess * max(SAMPLE(SHININESS, uv).r, 0.0) : u_shininess;
}

float opacity_at(vec2 uv) {
    return clamp(u_opacity * FACTOR(OPACITY, uv).r, 0.0, 1.0);
}

// Tilts a normal by the normal map and the bump map, and keeps its length.
vec3 mapped_normal(vec3 normal, vec4 tangent, vec2 uv) {
    vec3 tilt = vec3(0.0, 0.0, 1.0);
    if (HAS(NORMAL)) tilt = SAMPLE(NORMAL, uv) * 2.0 - 1.0;
    // The bump map was turned into slopes when it was uploaded.
    if (HAS(BUMP)) tilt.xy -= SAMPLE(BUMP, uv).xy * tilt.z;
    // A map placed with a negative scale is mirrored. Its rows run downwards, hence the minus.
    vec2 scale = u_map_placement[HAS(NORMAL) ? NORMAL : BUMP].xy;
    tilt.xy *= u_bump_strength * sign(vec2(scale.x, -scale.y));

    vec3 N = ml_normalize(normal);
    vec3 T = ml_normalize(tangent.xyz - N * dot(N, tangent.xyz));
    vec3 B = cross(N, T) * sign(tangent.w);
    return ml_normalize(mat3(T, B, N) * tilt) * length(normal);
}
