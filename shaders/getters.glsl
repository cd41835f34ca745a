// For each pixel, llvmpipe reads a uniform several times more slowly than a flat input. So the vertex
// stage hands over the values that are read most, and the fragment stage knows them by their usual
// names. The numbers are the same, and the linker drops those that are not used. FLOW is `in` or `out`.
#if CARRIED && SHADING == SHADING_PHONG && VIEW == VIEW_LIT && LAYER != LAYER_WIRE && !CORNERS
#define CARRIED_COLORS(X) X(vec3, ambient) X(vec3, diffuse) X(vec3, specular) X(vec3, emissive) X(vec3, unlit)
#define CARRIED_NUMBERS(X) X(float, shininess) X(float, roughness) X(float, anisotropy) X(float, opacity)
#define CARRIED_VALUES(X) CARRIED_COLORS(X) CARRIED_NUMBERS(X) X(vec4, scene_ambient) X(vec4, towards_eye)
#define AS_CARRIED(Type, name) flat FLOW Type ml_carried_##name;
#define CARRY(Type, name) ml_carried_##name = ml_##name;
CARRIED_VALUES(AS_CARRIED)

// An array of inputs is quick only with constant indices.
#define CARRIES_LIGHTS (UNROLLED && COUNTED_LIGHTS > 0)
#if CARRIES_LIGHTS
flat FLOW vec3 ml_carried_positions[COUNTED_LIGHTS];
#if TINTED
flat FLOW vec3 ml_carried_colors[COUNTED_LIGHTS];
#else
flat FLOW float ml_carried_colors[COUNTED_LIGHTS];
#endif
// There is room for the rest of only a few.
const int ml_detailed_count = COUNTED_LIGHTS <= 4 ? COUNTED_LIGHTS : 0, ml_detailed_room = max(ml_detailed_count, 1);
flat FLOW vec3 ml_carried_attenuations[ml_detailed_room];
flat FLOW vec4 ml_carried_axes[ml_detailed_room];
flat FLOW vec2 ml_carried_cones[ml_detailed_room];
#endif

#ifdef HANDS_OVER
void ml_carry() {
    CARRIED_VALUES(CARRY)
#if CARRIES_LIGHTS
    for (int i = 0; i < COUNTED_LIGHTS; i++) {
        ml_carried_positions[i] = ml_lights[i].position.xyz;
#if TINTED
        ml_carried_colors[i] = ml_lights[i].diffuse.rgb;
#else
        ml_carried_colors[i] = ml_lights[i].diffuse.r;
#endif
    }
    for (int i = 0; i < ml_detailed_count; i++) {
        ml_carried_attenuations[i] = ml_lights[i].attenuation.xyz;
        ml_carried_axes[i] = ml_lights[i].axis;
        ml_carried_cones[i] = ml_lights[i].cone.xy;
    }
#endif
}
#else
#define ml_ambient ml_carried_ambient
#define ml_diffuse ml_carried_diffuse
#define ml_specular ml_carried_specular
#define ml_emissive ml_carried_emissive
#define ml_unlit ml_carried_unlit
#define ml_shininess ml_carried_shininess
#define ml_roughness ml_carried_roughness
#define ml_anisotropy ml_carried_anisotropy
#define ml_opacity ml_carried_opacity
#define ml_scene_ambient ml_carried_scene_ambient
#define ml_towards_eye ml_carried_towards_eye
#if CARRIES_LIGHTS
ml_Light ml_carried_lights[COUNTED_LIGHTS];
#endif
void ml_carry() {
#if CARRIES_LIGHTS
    for (int i = 0; i < COUNTED_LIGHTS; i++) {
        ml_carried_lights[i] = ml_lights[i];
        ml_carried_lights[i].position.xyz = ml_carried_positions[i];
        ml_carried_lights[i].diffuse.rgb = vec3(ml_carried_colors[i]);
    }
    for (int i = 0; i < ml_detailed_count; i++) {
        ml_carried_lights[i].attenuation.xyz = ml_carried_attenuations[i];
        ml_carried_lights[i].axis = ml_carried_axes[i];
        ml_carried_lights[i].cone.xy = ml_carried_cones[i];
    }
#define ml_lights ml_carried_lights
#endif
}
#endif
#else
void ml_carry() {}
#endif
