// Writes white for each pixel that has a sample whose colour is not finite.
#include "finite.glsl"
#include "screen.glsl"

void main() {
    bool faulty = false;
    for (int i = 0; i < SAMPLES; i++) {
        vec4 value = ml_sample(i);
        bool marked = FLOATS != 0 ? !ml_is_finite(value.rgb) : abs(value.a - FAULT_ALPHA) < 0.25;
        faulty = faulty || marked;
    }
    ml_color = vec4(faulty);
}
