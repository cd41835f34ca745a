#include "image/codec/netpbm/netpbm.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n\v\f"

typedef struct {
    const char *at, *end;
    bool text, floats, little_endian;
    size_t sample_size; // the least that one takes
    long largest;
} Samples;

bool netpbm_recognises(const char *bytes, size_t size) {
    return size > 3 && bytes[0] == 'P' && bytes[1] && strchr("2356fF", bytes[1]) && bytes[2] &&
           strchr(SPACES "#", bytes[2]);
}

static void skip_spaces_and_comments(Samples *samples) {
    for (samples->at += strspn(samples->at, SPACES); *samples->at == '#';
         samples->at += strspn(samples->at, SPACES))
        samples->at += strcspn(samples->at, "\r\n");
}

// Negative if there is none.
static long next_number(Samples *samples) {
    skip_spaces_and_comments(samples);
    char *end = NULL;
    const long number = strtol(samples->at, &end, 10);
    const bool found = end != samples->at;
    samples->at = end;
    return found ? number : -1;
}

static bool next_sample(Samples *samples, float *value) {
    if (samples->text) {
        const long number = next_number(samples);
        *value = (float)number / (float)samples->largest;
        return number >= 0;
    }
    uint32_t bits = 0;
    for (size_t i = 0; i < samples->sample_size; i++)
        bits = bits << 8 | (uint8_t)samples->at[samples->little_endian ? 3 - i : i];
    samples->at += samples->sample_size;
    if (samples->floats)
        memcpy(value, &bits, sizeof bits);
    else
        *value = (float)bits / (float)samples->largest;
    return true;
}

static void store(Image *image, int y, size_t index, float value) {
    void *row = image_row(image, y);
    if (image->format == PIXELS_FLOAT)
        ((float *)row)[index] = value;
    else if (image->format == PIXELS_8)
        ((uint8_t *)row)[index] = to_byte(value);
    else
        ((uint16_t *)row)[index] = (uint16_t)lroundf(clamp_unit(value) * 65535);
}

static bool read_pixels(Samples *samples, size_t channels, Image *image) {
    for (int row = 0; row < image->height; row++) {
        // PFM alone starts at the bottom.
        const int y = samples->floats ? image->height - 1 - row : row;
        float value = 0;
        for (size_t i = 0; i < 4 * (size_t)image->width; i++) {
            if (i % 4 < channels && !next_sample(samples, &value)) return false;
            store(image, y, i, i % 4 == 3 ? 1 : value);
        }
    }
    return true;
}

Image *netpbm_decode(const char *bytes, size_t size, Error *error) {
    const char kind = bytes[1];
    const size_t channels = strchr("36F", kind) ? 3 : 1;
    Samples samples = {.at = bytes + 2,
                       .end = bytes + size,
                       .text = kind == '2' || kind == '3',
                       .floats = kind == 'f' || kind == 'F'};
    const long width = next_number(&samples), height = next_number(&samples);
    error_set(error, "the file is damaged or cut short");
    if (width < 0 || height < 0 || !image_check_size(width, height, error)) return NULL;
    skip_spaces_and_comments(&samples);
    samples.little_endian = samples.floats && *samples.at == '-';
    samples.largest = samples.floats ? 1 : next_number(&samples);
    samples.at += strcspn(samples.at, SPACES);
    samples.sample_size = samples.floats ? 4 : samples.text || samples.largest > 255 ? 2 : 1;

    const size_t needed = (size_t)(width * height) * channels * samples.sample_size + !samples.text;
    if (samples.largest < 1 || samples.largest > 65535 ||
        (size_t)(samples.end - samples.at) < needed)
        return NULL;
    // One space ends the header, but Windows makes two of a newline. If the size leaves no room for
    // two, the second is a sample only where the other lines end in a lone CR as well.
    const size_t header_size = (size_t)(samples.at - bytes);
    const bool crlf = strncmp(samples.at, "\r\n", 2) == 0, spare = size - header_size > needed;
    const bool lone_cr = memchr(bytes, '\r', header_size) && !memchr(bytes, '\n', header_size);
    if (crlf && !spare && !lone_cr) return NULL;
    samples.at += crlf && spare ? 2 : 1;
    const PixelFormat whole = samples.largest == 255 ? PIXELS_8 : PIXELS_16;
    Image *image = image_create((int)width, (int)height, samples.floats ? PIXELS_FLOAT : whole);
    image->opaque = true;
    if (read_pixels(&samples, channels, image)) return image;
    image_release(image);
    return NULL;
}
