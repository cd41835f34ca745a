// Turns a pixel's float samples into its final colour. Each sample is put over the background, and the
// samples are averaged, with the output transform around that. Samples are premultiplied by their coverage.
#include "output.glsl"
#include "screen.glsl"

uniform vec4 ml_background; // linear; alpha is 0 or 1

void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        vec4 value = ml_sample(i);
        vec3 color = value.rgb + ml_background.rgb * ml_background.a * (1.0 - value.a);
        sum += vec4(ml_output_sample(color, max(value.a, ml_background.a), CLAMPED != 0), value.a);
    }
    sum /= float(SAMPLES);
    vec3 color = sum.rgb / max(max(sum.a, ml_background.a), 1e-30);
    ml_color = vec4(ml_output_pixel(color, SRGB != 0), sum.a);
}
