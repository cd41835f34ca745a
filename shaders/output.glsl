// The output transform, which takes the equation's colour to the number in the picture: a clamp, and
// then the sRGB encoding. src/render/output.h says which steps a picture has.

// The curve of IEC 61966-2-1.
vec3 ml_srgb_encode(vec3 linear) {
    vec3 curve = 1.055 * pow(max(linear, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, 12.92 * linear, lessThanEqual(linear, vec3(0.0031308)));
}

// The steps that each sample takes before a pixel's samples are averaged. If the clamp came after the
// average, one very bright sample would leave a jagged edge. `color` is premultiplied by `alpha`.
vec3 ml_output_sample(vec3 color, float alpha, bool clamps) {
    return clamps ? clamp(color, 0.0, alpha) : color;
}

// The steps that the average takes.
vec3 ml_output_pixel(vec3 color, bool encodes) {
    return encodes ? ml_srgb_encode(color) : color;
}
