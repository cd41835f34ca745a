// What the screen passes share: reading the source target's samples at this pixel.
#if SAMPLES > 1
uniform sampler2DMS ml_samples;
#else
uniform sampler2D ml_samples;
#endif

out vec4 ml_color;

vec4 ml_sample(int i) {
    return texelFetch(ml_samples, ivec2(gl_FragCoord.xy), i);
}
