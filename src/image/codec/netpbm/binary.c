// Reads the binary pixels of a Netpbm or PFM file.
#include "base/text.h"
#include "image/codec/guess.h"
#include "image/codec/netpbm/raster.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t sample_size(const Raster *raster) {
    return raster->floats ? 4 : raster->largest > 255 ? 2 : 1;
}

static size_t row_size(const Raster *raster) {
    const size_t width = (size_t)raster->width;
    return raster->bitmap ? (width + 7) / 8 : width * raster->channels * sample_size(raster);
}

static float sample_at(const Raster *raster, const uint8_t *row, size_t index) {
    if (raster->bitmap) return (float)(~row[index / 8] >> (7 - index % 8) & 1);
    const size_t size = sample_size(raster);
    uint32_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | row[index * size + (raster->little_endian ? 3 - i : i)];
    if (!raster->floats) return (float)bits / (float)raster->largest;
    float value = 0;
    memcpy(&value, &bits, sizeof bits);
    return value;
}

static void warn_of_excess(const Raster *raster, size_t place, Error *warning) {
    Error text;
    error_set(&text, "pixel (%zu, %zu) is past the header's maximum, %ld, and is read as that",
              place % (size_t)raster->width, place / (size_t)raster->width, raster->largest);
    raster_warn(warning, text.message);
}

// Counts, in some of the rows, the floats that are far too large or small to be a colour. A run of
// one value counts once, so that a depth map's far background does not outvote the rest.
static size_t count_wild_floats(const Raster *raster, const uint8_t *pixels, size_t *counted) {
    enum { ROWS = 16 };
    const size_t samples = (size_t)raster->width * raster->channels;
    size_t wild = 0;
    *counted = 0;
    for (int y = 0; y < raster->height; y += raster->height / ROWS + 1) {
        const uint8_t *row = pixels + (size_t)y * row_size(raster);
        for (size_t i = 0; i < samples; i++) {
            const float size = fabsf(sample_at(raster, row, i));
            const bool repeats = i >= raster->channels &&
                                 memcmp(row + 4 * i, row + 4 * (i - raster->channels), 4) == 0;
            if (size == 0 || repeats) continue;
            ++*counted;
            wild += !(size > 0x1p-32F && size < 0x1p16F);
        }
    }
    return wild;
}

// In the wrong byte order, a float's exponent comes from its last digits, so most floats are wild.
static bool has_other_byte_order(const Raster *raster, const uint8_t *pixels) {
    Raster other = *raster;
    other.little_endian = !raster->little_endian;
    size_t counted = 0;
    const size_t wild = count_wild_floats(raster, pixels, &counted);
    return wild >= 4 && 3 * wild > counted &&
           4 * count_wild_floats(&other, pixels, &counted) < wild;
}

static Image *read_pixels(const Raster *raster, const void *bytes, Error *warning) {
    Image *image = raster_create_image(raster);
    const uint8_t *row = bytes;
    size_t place = 0;
    bool quiet = raster->floats;
    for (int y = 0; y < raster->height; y++, row += row_size(raster)) {
        for (size_t x = 0; x < (size_t)raster->width; x++) {
            float samples[4] = {0};
            for (size_t c = 0; c < raster->channels; c++) {
                samples[c] = sample_at(raster, row, x * raster->channels + c);
                if (quiet || samples[c] <= 1) continue;
                warn_of_excess(raster, place, warning);
                quiet = true;
            }
            raster_store(raster, image, place++, samples);
        }
    }
    return image;
}

// Windows' text mode puts a CR before every LF, in the header and among the pixels.
static bool is_in_text_mode(const Raster *raster, const char *pixels, size_t needed) {
    for (const char *at = raster->header + 1; at < raster->end; at++)
        if (*at == '\n' && at[-1] != '\r') return false;
    return memmem(pixels, needed + 1, "\r\n", 2) != NULL;
}

static bool is_recoded(const char *at, const char *end) {
    size_t wide = 0;
    while (at < end) {
        const char *start = at;
        if (text_next_character(&at, end) < 0x80) continue;
        if (at - start == 1) return false;
        wide += (size_t)(at - start);
    }
    return wide > 2;
}

// A last newline, or the next image of a series, needs no warning.
static bool is_harmless(const char *at, const char *end) {
    return at + strspn(at, SPACES) >= end || (at[0] == 'P' && at[1] && strchr("4567fF", at[1]));
}

static Image *read_exactly(const Raster *raster, const char *pixels, const char *end,
                           Error *warning, Error *error) {
    const size_t needed = row_size(raster) * (size_t)raster->height, size = (size_t)(end - pixels);
    if (size < needed) return NULL;
    if (!is_harmless(pixels + needed, end)) {
        if (is_recoded(pixels, end)) {
            error_set(error, RECODED);
            return NULL;
        }
        Error surplus;
        error_set(&surplus,
                  "it has %zu bytes more than %dx%d pixels take, so its header is wrong or other "
                  "output is mixed in",
                  size - needed, raster->width, raster->height);
        raster_warn(warning, surplus.message);
    }
    Raster actual = *raster;
    if (raster->floats && guess_is_allowed() &&
        has_other_byte_order(raster, (const uint8_t *)pixels)) {
        actual.little_endian = !raster->little_endian;
        raster_warn(warning, actual.little_endian
                                 ? "its floats make sense only as little-endian, and are read so; "
                                   "the header's scale should be -1" GUESS_ADVICE
                                 : "its floats make sense only as big-endian, and are read so; the "
                                   "header's scale should be 1" GUESS_ADVICE);
    }
    return read_pixels(&actual, pixels, warning);
}

Image *raster_read_binary(const Raster *raster, Error *warning, Error *error) {
    error_set(error, "the file is damaged or cut short");
    const size_t needed = row_size(raster) * (size_t)raster->height;
    const size_t left = (size_t)(raster->end - raster->at);
    if (left <= needed) return NULL;
    // One blank ends the header, but Windows writes a newline as CR LF. If the file is too short
    // for both, the LF is the first sample only if the header's other lines end in a lone CR.
    const size_t header_size = (size_t)(raster->at - raster->header);
    const bool crlf = strncmp(raster->at, "\r\n", 2) == 0, spare = left > needed + 1;
    const bool lone_cr =
        memchr(raster->header, '\r', header_size) && !memchr(raster->header, '\n', header_size);
    if (crlf && !spare && !lone_cr) return NULL;
    const char *pixels = raster->at + (crlf && spare ? 2 : 1);
    // Blanks may come before the header's last newline, if the pixels then fit the file exactly.
    const char *line_end = raster->at + strspn(raster->at, " \t");
    line_end += strncmp(line_end, "\r\n", 2) == 0;
    if (*line_end == '\n' && (size_t)(raster->end - line_end) == needed + 1) pixels = line_end + 1;
    if (pixels + needed == raster->end || !is_in_text_mode(raster, pixels, needed))
        return read_exactly(raster, pixels, raster->end, warning, error);

    raster_warn(warning, "it was written in Windows' text mode, which put a byte 13 before each "
                         "10; those are left out. Open it with \"wb\" or std::ios::binary");
    Buffer mended = {0};
    for (const char *at = pixels; at < raster->end; at++)
        if (at[0] != '\r' || at[1] != '\n') *BUFFER_PUSH(mended, char) = *at;
    const char *start = buffer_text(&mended);
    Image *image = read_exactly(raster, start, start + mended.size, warning, error);
    buffer_free(&mended);
    return image;
}
