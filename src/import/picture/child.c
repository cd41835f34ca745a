// Both sides of the child that decodes an image, and the reply that passes between them.
#include "import/picture/child.h"

#include "base/input.h"
#include "import/picture/samples.h"
#include "platform/bounded.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Only the child learns how large the image is. If it needs a larger budget than this, it says so,
// and is started again with limits to match.
enum { FIRST_BUDGET = 64 << 20 };
// Enough for the largest image of floats, and for a strip that holds all of it.
static const uint64_t MAX_BUDGET = 2 * sizeof(float[4]) * IMAGE_MAX_PIXELS;

// Ends the reply, after the pixels or an error's message.
typedef struct {
    uint64_t needed;
    int width, height; // 0 after a message
    PixelFormat format;
    int quality;
} Trailer;

Buffer picture_child_reply(const char *format, const char *allowed, Cursor file) {
    LibraryReader *read = strcmp(format, "tiff") == 0   ? tiff_read
                          : strcmp(format, "webp") == 0 ? webp_read
                                                        : exr_read;
    Budget budget = {.allowed = strtoull(allowed, NULL, 10)};
    Error error = {DAMAGED};
    Image *image = read(file, &budget, &error);
    Trailer trailer = {.needed = budget.needed};
    Buffer reply = {0};
    if (image) {
        trailer = (Trailer){0, image->width, image->height, image->format, image->quality};
        reply.size = image_bytes(image);
        reply.capacity = reply.size + sizeof trailer;
        reply.data = memory_resize(image->pixels, reply.capacity, 1);
        image->pixels = NULL;
        image_release(image);
    } else {
        buffer_printf(&reply, "%s", error.message);
    }
    buffer_append(&reply, &trailer, sizeof trailer);
    return reply;
}

_Noreturn void picture_child_run(int count, char *const *arguments) {
    enum { BLOCK = 1 << 16 };
    if (count != 2) _exit(2);
    Buffer file = {0};
    for (int64_t got = BLOCK; got == BLOCK; file.size += (size_t)got) {
        buffer_reserve(&file, BLOCK);
        got = input_read(STDIN_FILENO, (char *)file.data + file.size, BLOCK);
        if (got < 0) _exit(1);
    }
    const uint8_t *bytes = file.data;
    const Buffer reply =
        picture_child_reply(arguments[0], arguments[1], (Cursor){bytes, bytes + file.size, false});
    _exit(fwrite(reply.data, 1, reply.size, stdout) != reply.size || fflush(stdout) != 0);
}

// Leaves the pixels or the message in `body`.
static bool run_child(const char *format, Cursor file, uint64_t allowed, Buffer *body,
                      Trailer *trailer, Error *error) {
    char budget[24];
    snprintf(budget, sizeof budget, "%" PRIu64, allowed);
    const char *const arguments[] = {BOUNDED_THIS_PROGRAM, PICTURE_CHILD_ARGUMENT, format, budget,
                                     NULL};
    BoundedJob job = bounded_decoding_job(arguments, file.at, cursor_left(&file), allowed);
    // The limit on output also holds for the copy that is made of some EXR files.
    job.max_output += sizeof *trailer + 2 * job.input_size;
#ifdef __SANITIZE_ADDRESS__
    job.memory = SIZE_MAX; // its shadow memory counts as allocated
#endif
    BoundedResult result;
    const BoundedOutcome outcome = bounded_run(&job, &result, error);
    *body = result.output;
    if (outcome == BOUNDED_TOO_SLOW)
        return FAIL(error, "it may be damaged: decoding took over %.0f seconds", job.seconds);
    if (outcome == BOUNDED_NOT_INSTALLED) return false;
    if (outcome != BOUNDED_DONE || body->size < sizeof *trailer)
        return FAIL(error, "it may be damaged: its decoder crashed, or ran out of memory");
    body->size -= sizeof *trailer;
    memcpy(trailer, (const char *)body->data + body->size, sizeof *trailer);
    return trailer->needed <= MAX_BUDGET ||
           FAIL(error, "it may be damaged: decoding needs over %" PRIu64 " GiB", MAX_BUDGET >> 30);
}

// A library may have overwritten the child's memory, so the trailer is not taken on trust.
static Image *adopt_pixels(Buffer *body, const Trailer *trailer, Error *error) {
    const Image shape = {
        .width = trailer->width, .height = trailer->height, .format = trailer->format};
    if (!image_check_size(shape.width, shape.height, error) ||
        (unsigned)shape.format > PIXELS_FLOAT || (unsigned)trailer->quality > 100 ||
        image_bytes(&shape) != body->size) {
        error_set(error, DAMAGED);
        return NULL;
    }
    Image *image = image_adopt(shape.width, shape.height, shape.format,
                               memory_resize(body->data, body->size, 1));
    *body = (Buffer){0};
    image->quality = trailer->quality;
    return samples_finish(image);
}

Image *picture_child_decode(const char *format, Cursor file, Error *error) {
    Buffer body = {0};
    Trailer trailer;
    bool replied = run_child(format, file, FIRST_BUDGET, &body, &trailer, error);
    if (replied && trailer.needed > FIRST_BUDGET) {
        buffer_free(&body);
        replied = run_child(format, file, trailer.needed, &body, &trailer, error);
    }
    Image *image = NULL;
    if (replied && trailer.width)
        image = adopt_pixels(&body, &trailer, error);
    else if (replied)
        error_set(error, "%s", buffer_text(&body));
    buffer_free(&body);
    return image;
}
