// Decodes a compressed image on several cores: each core has a decoder for one section of the rows.
#include "image/bands.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

// A decoder has to skip all the rows above its section, so more sections would gain little.
enum { MAX_SECTIONS = 4 };
// A band is small enough to be still in the cache when it is visited.
enum { BAND_PIXELS = 1 << 19 };

struct Bands {
    int width, height;
    int band_height, section_height;
    size_t section_count;
    BandCodec codec;
    bool sound;
    void *decoders[MAX_SECTIONS]; // NULL where a section's decoder is not open
    pthread_mutex_t decoding;
    _Atomic(uint8_t *) pixels;
};

static int least(int a, int b) {
    return a < b ? a : b;
}

static int align(int rows) {
    return (rows + BAND_ALIGNMENT - 1) / BAND_ALIGNMENT * BAND_ALIGNMENT;
}

static size_t size_of_rows(const Bands *bands, int count) {
    return 4 * (size_t)bands->width * (size_t)count;
}

static int section_top(const Bands *bands, size_t section) {
    return least((int)section * bands->section_height, bands->height);
}

// While one core checks the source, the others skip to the tops of their sections.
static void check_or_open(void *shared, size_t section) {
    Bands *bands = shared;
    const BandCodec *codec = &bands->codec;
    if (section == 0)
        bands->sound = codec->check(codec->source);
    else
        bands->decoders[section] = codec->open(codec->source, section_top(bands, section));
}

Bands *bands_create(int width, int height, BandCodec codec) {
    const int cores = least((int)parallel_width(), MAX_SECTIONS);
    const int section_height = align((height + cores - 1) / cores);
    Bands *bands = memory_alloc(1, sizeof *bands);
    *bands = (Bands){.width = width,
                     .height = height,
                     .band_height = least(align(BAND_PIXELS / width), section_height),
                     .section_height = section_height,
                     .section_count = (size_t)((height + section_height - 1) / section_height),
                     .codec = codec};
    pthread_mutex_init(&bands->decoding, NULL);
    parallel_for(bands->section_count, check_or_open, bands);
    if (bands->sound) return bands;
    bands_free(bands);
    return NULL;
}

static void close_decoders(Bands *bands) {
    for (size_t i = 0; i < bands->section_count; i++) {
        if (bands->decoders[i]) bands->codec.close(bands->decoders[i]);
        bands->decoders[i] = NULL;
    }
}

void bands_free(Bands *bands) {
    if (!bands) return;
    close_decoders(bands);
    bands->codec.release(bands->codec.source);
    pthread_mutex_destroy(&bands->decoding);
    free(bands->pixels);
    free(bands);
}

// One step of decoding: `height` rows of every section, from `offset` rows below its top.
typedef struct {
    Bands *bands;
    int offset, height;
    uint8_t *rows; // those of each section, one after the other
} Step;

// The last section may be shorter than the others, so its band may have no rows.
static Band band_of(const Step *step, size_t section) {
    const int top = section_top(step->bands, section) + step->offset;
    return (Band){top, least(step->height, section_top(step->bands, section + 1) - top),
                  step->rows + section * size_of_rows(step->bands, step->height)};
}

static void decode_band(void *shared, size_t section) {
    const Step *step = shared;
    const BandCodec *codec = &step->bands->codec;
    const Band band = band_of(step, section);
    if (band.height <= 0) return;
    void **decoder = &step->bands->decoders[section];
    if (!*decoder) *decoder = codec->open(codec->source, band.top);
    uint8_t *rows = step->rows + (band.rows - step->rows);
    if (!*decoder || !codec->read(*decoder, rows, band.height)) memory_exhausted();
}

void *bands_pixels(Bands *bands) {
    if (bands->pixels) return bands->pixels;
    pthread_mutex_lock(&bands->decoding);
    if (!bands->pixels) {
        Step whole = {bands, 0, bands->section_height,
                      memory_alloc(size_of_rows(bands, bands->height), 1)};
        parallel_for(bands->section_count, decode_band, &whole);
        close_decoders(bands);
        bands->pixels = whole.rows;
    }
    pthread_mutex_unlock(&bands->decoding);
    return bands->pixels;
}

void bands_visit(Bands *bands, void (*visit)(void *context, const Band *band), void *context) {
    const uint8_t *pixels = bands->pixels;
    if (pixels) {
        for (int top = 0; top < bands->height; top += bands->band_height)
            visit(context, &(Band){top, least(bands->band_height, bands->height - top),
                                   pixels + size_of_rows(bands, top)});
        return;
    }
    pthread_mutex_lock(&bands->decoding);
    Step step = {bands, 0, bands->band_height,
                 memory_alloc(bands->section_count, size_of_rows(bands, bands->band_height))};
    for (; step.offset < bands->section_height; step.offset += step.height) {
        parallel_for(bands->section_count, decode_band, &step);
        for (size_t section = 0; section < bands->section_count; section++) {
            const Band band = band_of(&step, section);
            if (band.height > 0) visit(context, &band);
        }
    }
    free(step.rows);
    close_decoders(bands);
    pthread_mutex_unlock(&bands->decoding);
}
