// Turns the float samples of a pixel, which are premultiplied by their coverage, into the final
// colour: over the background, clamped, averaged, then encoded.
#if SAMPLES > 1
uniform sampler2DMS u_samples;
#else
uniform sampler2D u_samples;
#endif
uniform vec4 u_background; // linear; alpha is 0 or 1

out vec4 out_color;

vec3 encoded(vec3 linear) {
    vec3 curve = 1.055 * pow(max(linear, 1e-6), vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, 12.92 * linear, lessThanEqual(linear, vec3(0.0031308)));
}

void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        vec4 value = texelFetch(u_samples, ivec2(gl_FragCoord.xy), i);
        value.rgb += u_background.rgb * u_background.a * (1.0 - value.a);
#if CLAMPED
        // Before averaging, or one very bright sample would leave a jagged edge.
        value.rgb = clamp(value.rgb, 0.0, max(value.a, u_background.a));
#endif
        sum += value;
    }
    sum /= float(SAMPLES);
    vec3 color = sum.rgb / max(max(sum.a, u_background.a), 1e-30);
    out_color = vec4(SRGB != 0 ? encoded(color) : color, sum.a);
}
