// Keeps a large image compressed, and decodes it to 8-bit RGBA a band of rows at a time.
// A texture is filled band by band, so the image is never held whole beside the driver's copy.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Bands Bands;

// Every band starts at a multiple of this many rows.
enum { BAND_ALIGNMENT = 16 };

typedef struct {
    int top, height;
    const uint8_t *rows;
} Band;

// A format that is decoded from the top down. Several decoders may read one source at once.
typedef struct {
    void *source;
    // Whether every row can be decoded. If so, `open` and `read` fail only for lack of memory.
    bool (*check)(const void *source);
    // Returns a decoder whose next row is `top`, or NULL.
    void *(*open)(const void *source, int top);
    bool (*read)(void *decoder, uint8_t *rows, int count);
    void (*close)(void *decoder);
    void (*release)(void *source);
} BandCodec;

// Takes over the codec's source. Returns NULL if the source fails its check.
Bands *bands_create(int width, int height, BandCodec codec);
void bands_free(Bands *bands);

// All the rows, which are decoded at the first call and then kept. Any thread may ask.
void *bands_pixels(Bands *bands);
// Calls `visit` on this thread for every band, in no fixed order, and keeps no rows.
void bands_visit(Bands *bands, void (*visit)(void *context, const Band *band), void *context);
