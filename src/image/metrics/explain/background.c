// Finds a picture's background with a histogram, and composites over it.
#include "image/metrics/explain/background.h"

#include "image/srgb.h"

void background_find(const Image *picture, const Image *render, float color[3]) {
    const float *theirs = picture->pixels, *ours = render->pixels;
    size_t counts[3][256] = {{0}}, total = 0;
    for (size_t i = 0; i < 4 * (size_t)picture->width * (size_t)picture->height; i += 4) {
        if (ours[i + 3] > 0) continue;
        for (size_t c = 0; c < 3; c++) counts[c][to_byte(theirs[i + c])]++;
        total++;
    }
    for (size_t c = 0; c < 3; c++) {
        size_t level = 0;
        for (size_t seen = counts[c][0]; 2 * seen < total;) seen += counts[c][++level];
        color[c] = (float)level * LEVEL;
    }
}

void background_blend(const float rgba[4], const float background[3], bool encoded, float rgb[3]) {
    const float alpha = clamp_unit(rgba[3]);
    for (int c = 0; c < 3; c++) {
        if (alpha == 1 || alpha == 0)
            rgb[c] = clamp_unit(alpha == 1 ? rgba[c] : background[c]);
        else if (encoded)
            rgb[c] = clamp_unit(srgb_encode_nonnegative(alpha * srgb_decode(rgba[c]) +
                                                        (1 - alpha) * srgb_decode(background[c])));
        else
            rgb[c] = clamp_unit(alpha * rgba[c] + (1 - alpha) * background[c]);
    }
}

Image *background_composite(const Image *image, const float background[3]) {
    Image *made = image_create(image->width, image->height, PIXELS_FLOAT);
    made->opaque = true;
    made->encoded = image->encoded;
    made->quality = image->quality;
    for (int y = 0; y < image->height; y++) {
        float *pixel = image_row(made, y);
        image_read(image, 0, y, image->width, pixel);
        for (int x = 0; x < image->width; x++, pixel += 4) {
            background_blend(pixel, background, image->encoded, pixel);
            pixel[3] = 1;
        }
    }
    return made;
}
