#include "image/bands.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// Bounds the memory of a visit, however many cores there are.
enum { MOST_AT_ONCE = 4 };

struct Bands {
    int width, height;
    BandCodec codec;
    pthread_mutex_t decoding;
    _Atomic(uint8_t *) pixels;
};

Bands *bands_create(int width, int height, BandCodec codec) {
    Bands *bands = memory_alloc(1, sizeof *bands);
    *bands = (Bands){.width = width, .height = height, .codec = codec};
    pthread_mutex_init(&bands->decoding, NULL);
    return bands;
}

void bands_free(Bands *bands) {
    if (!bands) return;
    bands->codec.release(bands->codec.source);
    pthread_mutex_destroy(&bands->decoding);
    free(bands->pixels);
    free(bands);
}

typedef struct {
    const BandCodec *codec;
    size_t row_size;
    uint8_t *pixels;
} Whole;

static void decode_into_whole(void *shared, size_t index) {
    const Whole *whole = shared;
    const Band band = whole->codec->decode(whole->codec->source, index);
    memcpy(whole->pixels + (size_t)band.top * whole->row_size, band.rows,
           (size_t)band.height * whole->row_size);
    free(band.memory);
}

void *bands_pixels(Bands *bands) {
    if (bands->pixels) return bands->pixels;
    pthread_mutex_lock(&bands->decoding);
    if (!bands->pixels) {
        const size_t row_size = 4 * (size_t)bands->width;
        Whole whole = {&bands->codec, row_size, memory_alloc((size_t)bands->height, row_size)};
        parallel_for(bands->codec.count, decode_into_whole, &whole);
        bands->pixels = whole.pixels;
    }
    pthread_mutex_unlock(&bands->decoding);
    return bands->pixels;
}

typedef struct {
    const BandCodec *codec;
    size_t first;
    Band decoded[MOST_AT_ONCE];
} Batch;

static void decode_into_batch(void *shared, size_t index) {
    Batch *batch = shared;
    batch->decoded[index] = batch->codec->decode(batch->codec->source, batch->first + index);
}

void bands_visit(Bands *bands, void (*visit)(void *context, const Band *band), void *context) {
    if (bands->pixels) {
        visit(context, &(Band){.height = bands->height, .rows = bands->pixels});
        return;
    }
    const size_t at_once = parallel_width() < MOST_AT_ONCE ? parallel_width() : MOST_AT_ONCE;
    for (Batch batch = {.codec = &bands->codec}; batch.first < bands->codec.count;
         batch.first += at_once) {
        const size_t left = bands->codec.count - batch.first;
        const size_t count = left < at_once ? left : at_once;
        parallel_for(count, decode_into_batch, &batch);
        for (size_t i = 0; i < count; i++) {
            visit(context, &batch.decoded[i]);
            free(batch.decoded[i].memory);
        }
    }
}
