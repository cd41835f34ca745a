// Turns the float samples of a pixel, which are premultiplied by their coverage, into the final
// colour: over the background, clamped, averaged, then encoded.
#include "screen.glsl"

uniform vec4 ml_background; // linear; alpha is 0 or 1

vec3 ml_encoded(vec3 linear) {
    vec3 curve = 1.055 * pow(max(linear, 1e-6), vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, 12.92 * linear, lessThanEqual(linear, vec3(0.0031308)));
}

void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        vec4 value = ml_sample(i);
        value.rgb += ml_background.rgb * ml_background.a * (1.0 - value.a);
#if CLAMPED
        // Before averaging, or one very bright sample would leave a jagged edge.
        value.rgb = clamp(value.rgb, 0.0, max(value.a, ml_background.a));
#endif
        sum += value;
    }
    sum /= float(SAMPLES);
    vec3 color = sum.rgb / max(max(sum.a, ml_background.a), 1e-30);
    ml_color = vec4(SRGB != 0 ? ml_encoded(color) : color, sum.a);
}
