// JPEG files: decoded whole against stb_image, and decoded in bands against the whole.
#include "image/codec/encode.h"
#include "image/codec/jpeg.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

// The program is built without this decoder.
#ifndef __clang_analyzer__
#pragma GCC diagnostic ignored "-Wunused-function"
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#endif
#include <stb_image.h>

static uint8_t random_byte(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (uint8_t)(state >> 24);
}

// Colour is halved both ways up to a quality of 90.
static Buffer noisy_jpeg(int width, int height, int quality) {
    Image *image = image_create(width, height, PIXELS_8);
    image->opaque = true;
    for (size_t i = 0; i < image_bytes(image); i++)
        ((uint8_t *)image->pixels)[i] = (uint8_t)(i / 97 * (i % 4 + 1) + random_byte() / 4);
    Buffer file = {0};
    image_encode_jpeg(image, quality, &file);
    image_release(image);
    return file;
}

static Buffer seed(const char *name) {
    enum { LARGEST = 1 << 16 };
    Buffer path = {0}, file = {0};
    buffer_printf(&path, "%s/tests/fuzz/image_seeds/%s", getenv("ROOT"), name);
    FILE *stream = fopen(buffer_text(&path), "rb");
    assert_non_null(stream);
    buffer_reserve(&file, LARGEST);
    file.size = fread(file.data, 1, LARGEST, stream);
    fclose(stream);
    buffer_free(&path);
    return file;
}

static void copy_band(void *whole, const Band *band) {
    const Image *image = whole;
    memcpy(image_row(image, band->top), band->rows,
           4 * (size_t)image->width * (size_t)band->height);
}

static Image *decode(const Buffer *file, size_t large) {
    Error error;
    return jpeg_decode(file->data, file->size, large, &(Error){0}, &error);
}

// The standard lets decoders round differently, in the transform and again in the colours.
static void assert_like_stb(const Buffer *file, const Image *image) {
    int width = 0, height = 0, channels = 0;
    FILE *stream = fmemopen(file->data, file->size, "rb");
    uint8_t *expected = stbi_load_from_file(stream, &width, &height, &channels, 4);
    fclose(stream);
    assert_non_null(expected);
    assert_int_equal(image->width, width);
    assert_int_equal(image->height, height);
    const uint8_t *found = image_row(image, 0);
    // Where colour is halved only across, stb_image swaps two weights at the right edge.
    for (int i = 0; i < 4 * width * height; i++)
        if (i / 4 % width < width - 2) assert_in_range(abs(found[i] - expected[i]), 0, 3);
    free(expected);
}

// The first visit has decoders that were opened with the file, and the second opens its own.
static void assert_bands_show(const Image *banded, const Image *whole) {
    for (int round = 0; round < 3; round++) {
        Image *visited = image_create(whole->width, whole->height, PIXELS_8);
        memset(visited->pixels, 0, image_bytes(visited));
        if (round == 2)
            assert_memory_equal(image_row(banded, 0), whole->pixels, image_bytes(whole));
        bands_visit(banded->bands, copy_band, visited);
        assert_memory_equal(visited->pixels, whole->pixels, image_bytes(whole));
        image_release(visited);
    }
}

static void assert_read_rightly(Buffer file, bool has_one_scan) {
    Image *whole = decode(&file, SIZE_MAX), *banded = decode(&file, 0);
    assert_non_null(whole);
    assert_non_null(banded);
    assert_like_stb(&file, whole);
    assert_int_equal(banded->bands != NULL, has_one_scan);
    if (has_one_scan) assert_bands_show(banded, whole);
    image_release(whole);
    image_release(banded);
    buffer_free(&file);
}

static void every_size_is_read_rightly(void **state) {
    (void)state;
    static const int sizes[][2] = {{1, 1}, {9, 16}, {17, 17}, {40, 33}, {33, 129}, {9001, 200}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        for (int quality = 60; quality <= 95; quality += 35)
            assert_read_rightly(noisy_jpeg(sizes[i][0], sizes[i][1], quality), true);
}

static void every_kind_is_read_rightly(void **state) {
    (void)state;
    static const char *const one_scan[] = {"tall_cmyk.jpg", "tall_grey.jpg", "tall_own_tables.jpg",
                                           "tall_restarts.jpg"};
    for (size_t i = 0; i < COUNT_OF(one_scan); i++) assert_read_rightly(seed(one_scan[i]), true);
    assert_read_rightly(seed("progressive.jpg"), false);
    assert_read_rightly(seed("separate_scans.jpg"), false);
}

static void the_quality_is_at_most_a_little_under_the_encoders(void **state) {
    (void)state;
    for (int quality = 20; quality <= 95; quality += 15) {
        Buffer file = noisy_jpeg(8, 8, quality);
        Image *image = decode(&file, SIZE_MAX);
        assert_in_range(image->quality, quality - 4, quality);
        image_release(image);
        buffer_free(&file);
    }
}

static void bands_refuse_every_cut(void **state) {
    (void)state;
    Buffer file = noisy_jpeg(24, 70, 80);
    for (file.size--; file.size > 2; file.size--) {
        assert_null(decode(&file, 0));
        // The same again, but closed with an end marker.
        memcpy((char *)file.data + file.size - 2, "\xFF\xD9", 2);
        assert_null(decode(&file, 0));
    }
    buffer_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_size_is_read_rightly),
        cmocka_unit_test(every_kind_is_read_rightly),
        cmocka_unit_test(the_quality_is_at_most_a_little_under_the_encoders),
        cmocka_unit_test(bands_refuse_every_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
