// How the equation reads its uniforms. Every saving for llvmpipe, which runs shaders on the CPU, is
// hidden here, and none changes a result. The other shaders need only these names:
//
//     GET(diffuse)               the uniform ml_diffuse, and likewise the rest of COPIED_VALUES
//     ml_get_Sa()                the scene's ambient light
//     ml_get_light(index)        one light
//     FOR_EACH_LIGHT(light, ...) runs the statements once for each light

// A loop over the lights is fastest when it is unrolled, which needs their number to be compiled in.
// Mesa does not unroll a loop that holds another loop, as the search for a shadow does, so that loop
// is written out below. LLVM is very slow to compile more than a dozen loops, though, and a script's
// own model, which has CHECK_FINITE on, may add some. So it is written out only for a built-in model
// with up to four lights.
#define UNROLLED (FIXED_LIGHTS && (!SHADOWED || (!CHECK_FINITE && FIXED_LIGHT_COUNT <= 4)))

// llvmpipe reads a uniform several times more slowly than a flat input, at every pixel. So the vertex
// stage copies the uniforms that are read most to flat outputs. The linker drops the unused ones.
#if defined(VERTEX_STAGE) || defined(FRAGMENT_STAGE)
#define COPIES_VALUES (COPY_UNIFORMS && SHADING == SHADING_PHONG && VIEW == VIEW_LIT && LAYER != LAYER_WIRE && !CORNERS)
#else
#define COPIES_VALUES 0
#endif
// An array of inputs is fast only with constant indices.
#define COPIES_LIGHTS (COPIES_VALUES && UNROLLED && FIXED_LIGHT_COUNT > 0)
// There are enough outputs for the attenuations and cones of only four lights.
#define COPIES_FALLOFFS (COPIES_LIGHTS && FIXED_LIGHT_COUNT <= 4)
// Where ke + ka Sa is the same at every pixel, the vertex stage passes that sum as ke, and Sa reads as 0.
#define AMBIENT_VARIES (COLORS || LIGHT_AMBIENT || HAS(MAP_AMBIENT) || HAS(MAP_DIFFUSE) || HAS(MAP_EMISSIVE))

#define COPIED_COLORS(X) X(vec3, ambient) X(vec3, diffuse) X(vec3, specular) X(vec3, emissive)
#define COPIED_NUMBERS(X) X(float, shininess) X(float, roughness) X(float, anisotropy) X(float, opacity)
#define COPIED_OF_SCENE(X) X(vec4, scene_ambient) X(vec4, towards_eye) X(vec3, eye_from_anchor)
#define COPIED_VALUES(X) COPIED_COLORS(X) COPIED_NUMBERS(X) COPIED_OF_SCENE(X)

#if COPIES_VALUES
#define DECLARE_COPY(Type, name) flat FLOW Type ml_copied_##name;
COPIED_VALUES(DECLARE_COPY)
#endif
#if COPIES_LIGHTS
flat FLOW vec3 ml_copied_positions[FIXED_LIGHT_COUNT];
#if COLORED_LIGHTS
#define LIGHT_COLOR vec3
#else
#define LIGHT_COLOR float
#endif
flat FLOW LIGHT_COLOR ml_copied_colors[FIXED_LIGHT_COUNT];
#endif
#if COPIES_FALLOFFS
flat FLOW vec3 ml_copied_attenuations[FIXED_LIGHT_COUNT];
flat FLOW vec4 ml_copied_axes[FIXED_LIGHT_COUNT];
flat FLOW vec2 ml_copied_cones[FIXED_LIGHT_COUNT];
#endif

#ifdef VERTEX_STAGE
vec3 ml_color_of(ml_Coefficients k, ml_Terms sum); // in lighting.glsl

void ml_copy_uniforms() {
#if COPIES_VALUES
#define WRITE_COPY(Type, name) ml_copied_##name = ml_##name;
    COPIED_VALUES(WRITE_COPY)
#if !AMBIENT_VARIES
    ml_Coefficients k = ml_Coefficients(ml_ambient, vec3(0.0), vec3(0.0), ml_emissive);
    ml_copied_emissive = ml_color_of(k, ml_only_ambient(ml_scene_ambient.rgb));
#endif
#endif
#if COPIES_LIGHTS
    for (int i = 0; i < FIXED_LIGHT_COUNT; i++) {
        ml_copied_positions[i] = ml_lights[i].position.xyz;
        ml_copied_colors[i] = LIGHT_COLOR(ml_lights[i].diffuse);
#if COPIES_FALLOFFS
        ml_copied_attenuations[i] = ml_lights[i].attenuation.xyz;
        ml_copied_axes[i] = ml_lights[i].axis;
        ml_copied_cones[i] = ml_lights[i].cone.xy;
#endif
    }
#endif
}
#endif

#if COPIES_VALUES && defined(FRAGMENT_STAGE)
#define READS_COPIES 1
#define GET(name) ml_copied_##name
#else
#define READS_COPIES 0
#define GET(name) ml_##name
#endif

vec3 ml_get_Sa() {
#if READS_COPIES && !AMBIENT_VARIES
    return vec3(0.0);
#else
    return GET(scene_ambient).rgb;
#endif
}

// What no light of the scene uses is a constant here, so the compiler removes the work on it. A
// colour that repeats another is not read twice.
ml_Light ml_get_light(int index, int kind) {
    ml_StoredLight stored = ml_lights[index];
#if READS_COPIES && COPIES_LIGHTS
    stored.position.xyz = ml_copied_positions[index];
    stored.diffuse.rgb = vec3(ml_copied_colors[index]);
#endif
#if READS_COPIES && COPIES_FALLOFFS
    stored.attenuation.xyz = ml_copied_attenuations[index];
    stored.axis = ml_copied_axes[index];
    stored.cone.xy = ml_copied_cones[index];
#endif
    vec3 La = LIGHT_AMBIENT != 0 ? stored.ambient.rgb : vec3(0.0);
    vec3 Ld = COLORED_LIGHTS != 0 ? stored.diffuse.rgb : stored.diffuse.rrr;
    vec3 Ls = COLORED_LIGHTS != 0 ? stored.specular.rgb : stored.specular.rrr;
    vec3 attenuation = ATTENUATION != 0 ? stored.attenuation.xyz : vec3(1.0, 0.0, 0.0);
    return ml_Light(index, kind, stored.position.xyz, stored.position.w, attenuation, stored.axis.xyz,
                    stored.cone.x, stored.cone.y, stored.axis.w, La, Ld, SEPARATE_SPECULAR != 0 ? Ls : Ld);
}

// The lights are sorted by kind: directional, then point, then spot.
#if FIXED_LIGHTS
#define FIRST_OF(kind) FIXED_LIGHT_STARTS[kind]
#else
#define FIRST_OF(kind) ml_light_starts[kind]
#endif

ml_Light ml_get_light(int index) {
    return ml_get_light(index, int(index >= FIRST_OF(LIGHT_POINT)) + int(index >= FIRST_OF(LIGHT_SPOT)));
}

#if !SHADOWED
// A loop for each kind, so that a directional light does not pay for the cone of a spot. Without the
// `if`, Mesa would keep the loop of a kind that has no lights, whenever the model has a loop too.
#define FOR_KIND(kind, light, body) if (FIXED_LIGHTS == 0 || FIRST_OF(kind) < FIRST_OF(kind + 1)) for (int i = FIRST_OF(kind); i < FIRST_OF(kind + 1); i++) { ml_Light light = ml_get_light(i, kind); body }
#define FOR_EACH_LIGHT(light, body) FOR_KIND(LIGHT_DIRECTIONAL, light, body) FOR_KIND(LIGHT_POINT, light, body) FOR_KIND(LIGHT_SPOT, light, body)
#elif UNROLLED
#define FOR_INDEX(i, light, body) if (i < FIXED_LIGHT_COUNT) { ml_Light light = ml_get_light(i); body }
#define FOR_EACH_LIGHT(light, body) FOR_INDEX(0, light, body) FOR_INDEX(1, light, body) FOR_INDEX(2, light, body) FOR_INDEX(3, light, body)
#else
#define FOR_EACH_LIGHT(light, body) for (int i = 0; i < FIRST_OF(LIGHT_SPOT + 1); i++) { ml_Light light = ml_get_light(i); body }
#endif
