#pragma once
#include <stddef.h>
#include <stdint.h>

// Rows of 8-bit RGBA that are kept compressed, in bands that can each be decoded alone. A texture
// is filled from them band by band, so a large map is never held whole beside the driver's copy.
typedef struct Bands Bands;

typedef struct {
    int top, height;
    const uint8_t *rows;
    void *memory; // to be freed
} Band;

typedef struct {
    size_t count;
    void *source;
    Band (*decode)(const void *source, size_t index); // never fails, and may run on any thread
    void (*release)(void *source);
} BandCodec;

Bands *bands_create(int width, int height, BandCodec codec);
void bands_free(Bands *bands);

// All the rows, which are decoded at the first call and then kept. Any thread may ask.
void *bands_pixels(Bands *bands);
// Shows `visit` every row once, on this thread, and keeps none that was not kept before.
void bands_visit(Bands *bands, void (*visit)(void *context, const Band *band), void *context);
