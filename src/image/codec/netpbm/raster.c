// Makes the image for a Netpbm file, and stores its samples.
#include "image/codec/netpbm/raster.h"

#include <math.h>
#include <string.h>

Image *raster_create_image(const Raster *raster) {
    const PixelFormat whole = raster->largest == 255 || raster->bitmap ? PIXELS_8 : PIXELS_16;
    Image *image =
        image_create(raster->width, raster->height, raster->floats ? PIXELS_FLOAT : whole);
    image->opaque = raster->channels % 2 == 1;
    return image;
}

void raster_store(const Raster *raster, Image *image, size_t place, const float *samples) {
    const size_t step = raster->channels > 2, width = (size_t)raster->width;
    const float rgba[4] = {samples[0], samples[step], samples[2 * step],
                           image->opaque ? 1 : samples[raster->channels - 1]};
    if (image->format == PIXELS_FLOAT) {
        // PFM alone starts at the bottom.
        float *row = image_row(image, image->height - 1 - (int)(place / width));
        memcpy(row + 4 * (place % width), rgba, sizeof rgba);
    } else if (image->format == PIXELS_8) {
        for (size_t c = 0; c < 4; c++) ((uint8_t *)image->pixels)[4 * place + c] = to_byte(rgba[c]);
    } else {
        for (size_t c = 0; c < 4; c++)
            ((uint16_t *)image->pixels)[4 * place + c] =
                (uint16_t)lroundf(clamp_unit(rgba[c]) * 65535);
    }
}

const char *raster_skip_blanks(const char *at) {
    for (;; at++) {
        if (*at == '#') at += strcspn(at, "\r\n");
        if (*at != ' ' && (*at < '\t' || *at > '\r')) return at;
    }
}

void raster_warn(Error *warning, const char *text) {
    error_set(warning, "%s%s%s", warning->message, *warning->message ? "; " : "", text);
}
