#include "image/codec/jpeg_bands.h"

#include "image/codec/jpeg_cut.h"

#include <limits.h>
#include <stb_image.h>
#include <stdlib.h>

// Each band gets a copy of the headers, and its data may double in size.
enum { FEWEST_BANDS = 3, LARGEST_HEADERS = 4 << 20, LARGEST_FILE = INT_MAX / 4 };

typedef struct {
    uint8_t *file;
    JpegIndex *index;
    uint32_t width, height;
    uint32_t band_rows; // of units
} Source;

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t top_of(const Source *source, uint32_t row) {
    return smaller(row * source->index->unit_height, source->height);
}

// Colour is interpolated across the edges of units, so the rows from `first` to `end` are decoded
// with one more on either side. Without memory, stb_image has refused them.
static Band decode_rows(const Source *source, uint32_t first, uint32_t end) {
    JpegCut cut = {first ? first - 1 : 0, smaller(end + 1, source->index->row_count), 0};
    cut.height = top_of(source, cut.end) - top_of(source, cut.first);
    Buffer file = {0};
    const uint32_t top = top_of(source, first);
    const size_t above =
        jpeg_cut(source->file, source->index, cut, &file) + top - top_of(source, cut.first);
    int width = 0, height = 0, channels = 0;
    uint8_t *pixels =
        stbi_load_from_memory(file.data, (int)file.size, &width, &height, &channels, 4);
    buffer_free(&file);
    if (!pixels) return (Band){0};
    return (Band){(int)top, (int)(top_of(source, end) - top), pixels + 4 * above * source->width,
                  pixels};
}

// A band begins one row past the place where its cut does.
static Band decode_band(const void *shared, size_t index) {
    const Source *source = shared;
    const uint32_t start = (uint32_t)index * source->band_rows + 1;
    const Band band = decode_rows(source, index ? start : 0, start + source->band_rows);
    // The headers were accepted once, and every code was followed by the inspection.
    if (!band.memory) abort();
    return band;
}

static void release(void *shared) {
    Source *source = shared;
    free(source->file);
    free(source->index);
    free(source);
}

Image *jpeg_in_bands(Cursor file, const Inspection *found, size_t band_pixels) {
    const JpegIndex *index = found->jpeg_index;
    if (!index || index->data > LARGEST_HEADERS || cursor_left(&file) > LARGEST_FILE) return NULL;
    const size_t step = jpeg_cut_step(index);
    if (!step) return NULL;
    const size_t steps = band_pixels / (step * index->unit_height * (size_t)found->width);
    const size_t band_rows = step * (steps ? steps : 1);
    const size_t count = (index->row_count - 1 + band_rows - 1) / band_rows;
    if (count < FEWEST_BANDS) return NULL;

    Source *source = memory_alloc(1, sizeof *source);
    *source = (Source){memory_copy(file.at, cursor_left(&file), 1),
                       memory_copy(index, 1, jpeg_index_size(index->row_count)),
                       (uint32_t)found->width, (uint32_t)found->height, (uint32_t)band_rows};
    const Band trial = decode_rows(source, 0, 1);
    if (!trial.memory) {
        release(source);
        return NULL;
    }
    free(trial.memory);
    Image *image = image_adopt((int)found->width, (int)found->height, PIXELS_8, NULL);
    image->opaque = true;
    image->bands =
        bands_create(image->width, image->height, (BandCodec){count, source, decode_band, release});
    return image;
}
