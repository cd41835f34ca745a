// A JPEG decoded in bands against the same file decoded whole by stb_image.
#include "image/codec/encode.h"
#include "image/codec/jpeg_bands.h"

#include <setjmp.h>
#include <stb_image.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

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

// Returns whether it was read in bands.
static bool agrees_if_cut(const Buffer *file, size_t band_pixels) {
    const Cursor bytes = {file->data, (const uint8_t *)file->data + file->size, false};
    Inspection found = {0};
    Error error;
    Image *image =
        inspect_jpeg(bytes, &found, &error) ? jpeg_in_bands(bytes, &found, band_pixels) : NULL;
    free(found.jpeg_index);
    if (!image) return false;
    int width = 0, height = 0, channels = 0;
    uint8_t *expected =
        stbi_load_from_memory(file->data, (int)file->size, &width, &height, &channels, 4);
    assert_non_null(expected);
    assert_true(image->width == width && image->height == height);
    Image *visited = image_create(width, height, PIXELS_8);
    bands_visit(image->bands, copy_band, visited);
    assert_memory_equal(visited->pixels, expected, image_bytes(image));
    assert_memory_equal(image_row(image, 0), expected, image_bytes(image));
    image_release(visited);
    image_release(image);
    free(expected);
    return true;
}

static void every_height_of_the_last_band_agrees(void **state) {
    (void)state;
    for (int height = 97; height < 130; height++) {
        for (int quality = 10; quality <= 100; quality += 45) {
            Buffer file = noisy_jpeg(height - 96, height, quality);
            assert_true(agrees_if_cut(&file, 1));
            assert_true(agrees_if_cut(&file, 32 * (size_t)(height - 96)));
            buffer_free(&file);
        }
    }
}

static void other_layouts_agree(void **state) {
    (void)state;
    static const char *const names[] = {"tall_grey.jpg", "tall_cmyk.jpg", "tall_own_tables.jpg",
                                        "tall_restarts.jpg"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Buffer file = seed(names[i]);
        assert_true(agrees_if_cut(&file, 1));
        buffer_free(&file);
    }
}

static void a_file_of_several_scans_is_left_whole(void **state) {
    (void)state;
    static const char *const names[] = {"progressive.jpg", "separate_scans.jpg"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Buffer file = seed(names[i]);
        assert_false(agrees_if_cut(&file, 1));
        buffer_free(&file);
    }
}

static void bands_accept_no_damage_that_the_whole_would_not(void **state) {
    (void)state;
    Buffer files[] = {noisy_jpeg(20, 70, 30), seed("tall_restarts.jpg")};
    for (Buffer *file = files; file < files + COUNT_OF(files); file++) {
        uint8_t *bytes = file->data;
        size_t accepted = 0;
        for (size_t at = 2; at < file->size; at++) {
            const uint8_t flipped = (uint8_t)(1 << random_byte() % 8);
            bytes[at] ^= flipped;
            accepted += agrees_if_cut(file, 1);
            bytes[at] ^= flipped;
        }
        assert_in_range(accepted, 1, file->size - 100);
        buffer_free(file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_height_of_the_last_band_agrees),
        cmocka_unit_test(other_layouts_agree),
        cmocka_unit_test(a_file_of_several_scans_is_left_whole),
        cmocka_unit_test(bands_accept_no_damage_that_the_whole_would_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
