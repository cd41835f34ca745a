// A light's visibility: how much of it reaches a point, by a ray that is tested against the triangles.
//
// Each light has a grid that lists the triangles which it sees in each cell, so a ray tests only the
// triangles of one cell. src/render/shadows lays out the buffers, and src/geometry/light_grid.h the
// grids. Positions here are relative to the casters' anchor, and not to the eye.
#if SHADOWED && defined(FRAGMENT_STAGE)
uniform isamplerBuffer ml_casters, ml_grids;
uniform samplerBuffer ml_masks;

vec4 ml_caster_texel(int index) {
    return intBitsToFloat(texelFetch(ml_casters, index));
}

// Where this fragment's shadow rays start. The fragment stage sets it before the lights are summed.
vec3 ml_ray_origin;

// Two unit vectors at right angles to L and to each other, as in Duff et al., "Building an
// Orthonormal Basis, Revisited" (2017).
mat2x3 ml_across(vec3 L) {
    float side = L.z >= 0.0 ? 1.0 : -1.0, a = -1.0 / (side + L.z), b = L.x * L.y * a;
    return mat2x3(1.0 + side * L.x * L.x * a, side * b, -side * L.x, b, side + L.y * L.y * a, -L.y);
}

// Walks down from a grid's root cell to the smallest cell that holds the point `at`. Returns the
// range of that cell's entries, or zeros if it has none. A cell's x is the distance to its contents.
// Its y is the number of its entries, or if negative, minus the number of smaller cells along a side.
ivec2 ml_entries_at(int index, vec2 at) {
    ivec2 cell = texelFetch(ml_grids, index).xy;
    at = clamp(at, 0.0, 1.0);
    do {
        int divisions = max(-cell.y, 1);
        at *= float(divisions);
        ivec2 part = clamp(ivec2(at), 0, divisions - 1);
        at -= vec2(part);
        index += cell.y < 0 ? cell.x + part.y * divisions + part.x : 0;
        cell = texelFetch(ml_grids, index).xy;
    } while (cell.y < 0);
    return (index + cell.x + ivec2(0, cell.y)) * sign(cell.y);
}

#if SHADOWS == SHADOWS_NOT_OPAQUE
// One texel of the mask that starts at `first`. `shape` is its width, its height and its two wraps.
float ml_mask_texel(int first, ivec3 shape, vec2 at) {
    vec2 size = vec2(shape.xy), there_and_back = mod(at + 0.5, 2.0 * size);
    ivec2 wrap = ivec2(shape.z & 3, shape.z >> 2);
    at = mix(at, mod(at + 0.5, size), equal(wrap, ivec2(WRAP_REPEAT)));
    at = mix(at, min(there_and_back, 2.0 * size - there_and_back), equal(wrap, ivec2(WRAP_MIRROR)));
    ivec2 texel = ivec2(clamp(at, vec2(0.0), size - 1.0));
    return texelFetch(ml_masks, first + texel.y * shape.x + texel.x).r;
}

// The opacity at a point of a triangle. add_opacity in casters.c describes the record.
float ml_caster_opacity(int triangle, vec3 weights, bool front_is_lit) {
    vec4 first_uvs = ml_caster_texel(triangle + 3);
    ivec4 last_uv_and_records = texelFetch(ml_casters, triangle + 4);
    vec2 uv = mat3x2(first_uvs.xy, first_uvs.zw, intBitsToFloat(last_uv_and_records.xy)) * weights;

    int record = front_is_lit ? last_uv_and_records.z : last_uv_and_records.w;
    ivec4 values = texelFetch(ml_casters, record), shape = texelFetch(ml_casters, record + 2);
    vec4 scale_and_offset = ml_caster_texel(record + 1);
    float opacity = intBitsToFloat(values.x), base = intBitsToFloat(values.y), gain = intBitsToFloat(values.z);
    int mask_start = values.w;
    bool nearest = shape.w != 0;

    // A texture buffer is not filtered, so the four nearest texels are blended here.
    vec2 at = (uv * scale_and_offset.xy + scale_and_offset.zw) * vec2(shape.xy) - 0.5, low = floor(at);
    vec2 fraction = nearest ? step(0.5, at - low) : at - low;
    float rows[2];
    for (int i = 0; i < 2; i++)
        rows[i] = mix(ml_mask_texel(mask_start, shape.xyz, low + vec2(0, i)),
                      ml_mask_texel(mask_start, shape.xyz, low + vec2(1, i)), fraction.x);
    return clamp(opacity * (base + gain * mix(rows[0], rows[1], fraction.y)), 0.0, 1.0);
}
#endif

// A shadow ray, and where it lies in its light's grids.
struct ml_ShadowRay {
    vec3 L;
    float range; // to the light
    vec3 base;   // a point on the ray, which the triangles are measured from
    int face;
    vec2 at; // in the unit square
    float depth;
};

// The ray leaves the cube round the light through one face.
ml_ShadowRay ml_ray_through_cube(vec3 origin, vec3 light_position) {
    vec3 outwards = origin - light_position, lengths = abs(outwards);
    int axis = lengths.x >= max(lengths.y, lengths.z) ? 0 : lengths.y >= lengths.z ? 1 : 2;
    vec3 turned = axis == 0 ? outwards.yzx : axis == 1 ? outwards.zxy : outwards;
    float depth = abs(turned.z);
    return ml_ShadowRay(ml_normalize(-outwards), length(outwards), origin, 2 * axis + int(turned.z < 0.0),
                        turned.xy / max(depth, 1e-30) * 0.5 + 0.5, depth);
}

// The ray crosses the plane through the anchor that faces the light. That crossing is its base, so that
// rounding stays within the grid's tolerance however far off the origin is. `towards` is the unit vector
// from the anchor to the light, and `convergence` is 1 over the light's distance.
ml_ShadowRay ml_ray_through_plane(vec3 origin, vec3 grid_frame, vec3 towards, float convergence) {
    mat2x3 across = ml_across(towards);
    float depth = -dot(origin, towards);
    vec2 crossing = origin * across / max(1.0 + depth * convergence, 1e-6);
    vec3 way = towards - origin * convergence;
    vec3 L = convergence > 0.0 ? ml_normalize(way) : towards;
    float range = convergence > 0.0 ? length(way) / convergence : 1e30;
    return ml_ShadowRay(L, range, across * crossing, 0, (crossing - grid_frame.xy) * grid_frame.z, depth);
}

// LightView, in src/render/shadows/light_view.h, describes each light's two texels.
ml_ShadowRay ml_ray_to(ml_Light light, vec3 origin) {
    vec3 grid_frame = ml_caster_texel(2 * light.index).xyz;
    if (light.kind == LIGHT_DIRECTIONAL) return ml_ray_through_plane(origin, grid_frame, light.position, 0.0);
#if FAR_LAMPS
    vec4 far_light = ml_caster_texel(2 * light.index + 1);
    if (far_light.w > 0.0) return ml_ray_through_plane(origin, grid_frame, far_light.xyz, far_light.w);
#endif
    return ml_ray_through_cube(origin, grid_frame);
}

// Whether a ray meets a triangle whose corners it sees at `x` and `y`. `weights` are its barycentric coordinates,
// times the triangle's area.
bool ml_ray_is_inside(vec3 x, vec3 y, vec3 weights, float area) {
    vec3 inwards = weights * sign(area);
#if SHADOWS == SHADOWS_NOT_OPAQUE
    // A ray along an edge that two triangles share must lose light to only one. This is the rasteriser's
    // top-left rule: the two run along that edge in opposite directions, and one direction is chosen.
    vec3 along_x = (x.zxy - x.yzx) * sign(area), along_y = (y.zxy - y.yzx) * sign(area);
    vec3 chosen = mix(along_y, along_x, equal(along_y, vec3(0.0)));
    return all(greaterThan(mix(inwards, chosen, equal(inwards, vec3(0.0))), vec3(0.0))) && area != 0.0;
#else
    return all(greaterThanEqual(inwards, vec3(0.0))) && area != 0.0;
#endif
}

// The visibility from ml_ray_origin. If it is not `wanted`, the search ends at once with the answer 1.
float ml_trace_shadow_ray(ml_Light light, bool wanted) {
    vec3 origin = ml_ray_origin;
    ml_ShadowRay ray = ml_ray_to(light, origin);
    mat2x3 across = ml_across(ray.L);
    // A triangle must be this far from the light to count, so a surface that the light lies in does not hide it.
    float coordinates = max(length(light.position), length(origin + ray.range * ray.L));
    float clearance = light.kind == LIGHT_DIRECTIONAL ? 0.0 : 4e-6 * (ray.range + coordinates);

    float visibility = 1.0;
    ivec2 entries = ml_entries_at(6 * light.index + ray.face, ray.at) * int(wanted);
    ivec2 entry; // a triangle, and the depth of the next one
    // llvmpipe runs a loop's body once more after a test at its start, so the tests here are at the end.
    do {
        entry = texelFetch(ml_grids, entries.x).xy * sign(entries.y);
        vec4 a = ml_caster_texel(entry.x), b = ml_caster_texel(entry.x + 1), c = ml_caster_texel(entry.x + 2);
        // The test is watertight: neighbouring triangles project a shared corner to the very same floats.
        mat3 corners = mat3(a.xyz - ray.base, b.xyz - ray.base, c.xyz - ray.base);
        vec3 x = across[0] * corners, y = across[1] * corners, weights = cross(x, y), normal = vec3(a.w, b.w, c.w);
        float area = weights.x + weights.y + weights.z, cosine = dot(normal, ray.L);
        float distance = dot(normal, a.xyz - origin) / cosine;
        bool inside = entries.y > 0 && ml_ray_is_inside(x, y, weights, area);
        if (inside && distance > 0.0 && (ray.range - distance) * abs(cosine) > clearance)
#if SHADOWS == SHADOWS_NOT_OPAQUE
            visibility *= 1.0 - ml_caster_opacity(entry.x, weights / area, cosine > 0.0);
#else
            visibility = 0.0;
#endif
    } while (++entries.x < entries.y && intBitsToFloat(entry.y) <= ray.depth && visibility > 0.0);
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
