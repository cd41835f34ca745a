// How much of a light reaches a point: a ray against the very triangles, so that nothing has a
// resolution. src/render/shadows lays out the buffers, and geometry/light_grid.h the grids.
#if SHADOWED && defined(FRAGMENT_STAGE)
uniform isamplerBuffer ml_casters, ml_grids;
uniform samplerBuffer ml_masks;

vec4 ml_caster_texel(int place) {
    return intBitsToFloat(texelFetch(ml_casters, place));
}

// Where this fragment's shadow rays start. The fragment stage sets it before the lights are summed.
vec3 ml_ray_origin;

// Two unit vectors at right angles to L and to each other, by Duff and others' construction.
mat2x3 ml_across(vec3 L) {
    float side = L.z >= 0.0 ? 1.0 : -1.0, a = -1.0 / (side + L.z), b = L.x * L.y * a;
    return mat2x3(1.0 + side * L.x * L.x * a, side * b, -side * L.x, b, side + L.y * L.y * a, -L.y);
}

// The first and the end of the entries at a place in a grid, or zeros.
ivec2 ml_entries_at(int place, vec2 at) {
    ivec2 cell = texelFetch(ml_grids, place).xy;
    at = clamp(at, 0.0, 1.0);
    do {
        int cuts = max(-cell.y, 1);
        at *= float(cuts);
        ivec2 part = clamp(ivec2(at), 0, cuts - 1);
        at -= vec2(part);
        place += cell.y < 0 ? cell.x + part.y * cuts + part.x : 0;
        cell = texelFetch(ml_grids, place).xy;
    } while (cell.y < 0);
    return (place + cell.x + ivec2(0, cell.y)) * sign(cell.y);
}

#if SHADOWS == SHADOWS_NOT_OPAQUE
// `shape` is the width, the height and the wrap.
float ml_mask_texel(int first, ivec3 shape, vec2 at) {
    vec2 size = vec2(shape.xy), there_and_back = mod(at + 0.5, 2.0 * size);
    if (shape.z == WRAP_REPEAT) at = mod(at + 0.5, size);
    if (shape.z == WRAP_MIRROR) at = min(there_and_back, 2.0 * size - there_and_back);
    ivec2 texel = ivec2(clamp(at, vec2(0.0), size - 1.0));
    return texelFetch(ml_masks, first + texel.y * shape.x + texel.x).r;
}

float ml_caster_opacity(int triangle, vec3 weights, bool front_is_lit) {
    ivec4 last = texelFetch(ml_casters, triangle + 4);
    vec4 uvs = ml_caster_texel(triangle + 3);
    int cover = front_is_lit ? last.z : last.w;
    ivec4 levels = texelFetch(ml_casters, cover), shape = texelFetch(ml_casters, cover + 2);
    vec4 placement = ml_caster_texel(cover + 1);
    vec2 uv = mat3x2(uvs.xy, uvs.zw, intBitsToFloat(last.xy)) * weights;
    vec2 at = (uv * placement.xy + placement.zw) * vec2(shape.xy) - 0.5, low = floor(at);
    vec2 share = shape.w != 0 ? step(0.5, at - low) : at - low;
    float rows[2];
    for (int i = 0; i < 2; i++)
        rows[i] = mix(ml_mask_texel(levels.w, shape.xyz, low + vec2(0, i)),
                      ml_mask_texel(levels.w, shape.xyz, low + vec2(1, i)), share.x);
    vec3 opacity_base_gain = intBitsToFloat(levels.xyz);
    return clamp(opacity_base_gain.x * dot(opacity_base_gain.yz, vec2(1.0, mix(rows[0], rows[1], share.y))), 0.0, 1.0);
}
#endif

// Where the answer is not `wanted`, no triangle is tested and it is 1.
float ml_trace_shadow_ray(ml_Light light, bool wanted) {
    bool distant = light.kind == LIGHT_DIRECTIONAL;
    vec3 origin = ml_ray_origin, source = light.position, outwards = origin - source;
    vec3 L = distant ? source : ml_normalize(-outwards);
    float range = distant ? 1e30 : length(outwards);
    // A surface that the light lies in does not hide it.
    float clearance = distant ? 0.0 : 4e-6 * (range + length(source));
    mat2x3 across = ml_across(L);

    int face = 0;
    vec3 seen; // the place in the grid, and the depth
    if (distant) {
        vec4 window = ml_caster_texel(light.index);
        seen = vec3((origin * across - window.xy) * window.z, -dot(origin, L));
    } else {
        vec3 magnitudes = abs(outwards);
        int axis = magnitudes.x >= max(magnitudes.y, magnitudes.z) ? 0 : magnitudes.y >= magnitudes.z ? 1 : 2;
        seen = axis == 0 ? outwards.yzx : axis == 1 ? outwards.zxy : outwards;
        face = 2 * axis + int(seen.z < 0.0);
        seen = vec3(seen.xy / max(abs(seen.z), 1e-30) * 0.5 + 0.5, abs(seen.z));
    }

    float visibility = 1.0;
    ivec2 entries = ml_entries_at(6 * light.index + face, seen.xy) * int(wanted);
    ivec2 entry;
    // llvmpipe runs a loop's body once more after a test at its start, so the tests here are at the end.
    do {
        entry = texelFetch(ml_grids, entries.x).xy * sign(entries.y);
        vec4 a = ml_caster_texel(entry.x), b = ml_caster_texel(entry.x + 1), c = ml_caster_texel(entry.x + 2);
        // Seen along the ray, neighbours share their corners to the bit, so no light slips between them.
        mat3 corners = mat3(a.xyz - origin, b.xyz - origin, c.xyz - origin);
        vec3 weights = cross(across[0] * corners, across[1] * corners), normal = vec3(a.w, b.w, c.w);
        float area = weights.x + weights.y + weights.z, climb = dot(normal, L);
        float reach = dot(normal, corners[0]) / climb;
        bool inside = entries.y > 0 && area != 0.0 &&
                      all(greaterThanEqual(weights * sign(area), vec3(0.0)));
        if (inside && reach > 0.0 && (range - reach) * abs(climb) > clearance)
#if SHADOWS == SHADOWS_NOT_OPAQUE
            visibility *= 1.0 - ml_caster_opacity(entry.x, weights / area, climb > 0.0);
#else
            visibility = 0.0;
#endif
    } while (++entries.x < entries.y && intBitsToFloat(entry.y) <= seen.z && visibility > 0.0);
    return visibility;
}

// A light that brings nothing, outside a spot's cone or behind the surface, needs no ray.
float ml_visibility(ml_Light light, ml_Terms terms) {
    return ml_trace_shadow_ray(light, terms.diffuse != vec3(0.0) || terms.specular != vec3(0.0));
}
#else
float ml_trace_shadow_ray(ml_Light light, bool wanted) {
    return 1.0;
}

float ml_visibility(ml_Light light, ml_Terms terms) {
    return 1.0;
}
#endif
