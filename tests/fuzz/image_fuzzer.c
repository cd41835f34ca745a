// libFuzzer's way into the image readers: a picture that comes from the file alone, or a message
// that names the file.
#include "image/codec/jpeg.h"
#include "import/picture/child.h"
#include "import/picture/picture.h"
#include "platform/bounded.h"

#include <stdlib.h>
#include <string.h>

enum { STACK_REACH = 128 << 10 };
#define SMALL_BUDGET "1000000"

// What stb_image.c finds in new memory.
int stale_byte;

__attribute__((noinline, no_sanitize("address"))) static void soil_stack(void) {
    char stack[STACK_REACH];
    memset(stack, stale_byte, sizeof stack);
    __asm__ volatile("" : : "r"(stack) : "memory");
}

// The linker sends every call of bounded_run here. The child's readers run in this process, so that
// the fuzzer sees their coverage. ffmpeg is not being fuzzed: any small frame decodes to a pattern.
BoundedOutcome run_here(const BoundedJob *job, BoundedResult *result,
                        Error *error) __asm__("__wrap_bounded_run");
BoundedOutcome run_here(const BoundedJob *job, BoundedResult *result, Error *error) {
    *result = (BoundedResult){0};
    if (strcmp(job->arguments[1], PICTURE_CHILD_ARGUMENT) == 0) {
        const uint8_t *bytes = job->input;
        const Cursor file = {bytes, bytes + job->input_size, false};
        result->output = picture_child_reply(job->arguments[2], SMALL_BUDGET, file);
        return BOUNDED_DONE;
    }
    error_set(error, "too large");
    if (job->max_output > 1 << 20) return BOUNDED_CRASHED;
    memset(buffer_extend(&result->output, job->max_output), 0x3C, job->max_output);
    return BOUNDED_DONE;
}

static Image *decode(const char *bytes, size_t size, int stale) {
    stale_byte = stale;
    soil_stack();
    Error warning, error;
    Image *image = picture_decode(bytes, size, "the input", &warning, &error);
    if (!image && !strstr(error.message, "the input")) abort();
    return image;
}

// Only a large JPEG is read in bands, so small ones are made to go that way here.
static void check_bands(const char *bytes, size_t size, const Image *whole) {
    Error error;
    Image *banded = jpeg_decode(bytes, size, 0, &(Error){0}, &error);
    if (!banded != !whole) abort();
    if (banded && memcmp(image_row(banded, 0), image_row(whole, 0), image_bytes(whole)) != 0)
        abort();
    image_release(banded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *bytes = memcpy(memory_zeroed(size + 1, 1), data, size);
    Image *one = decode(bytes, size, 0x11), *other = one ? decode(bytes, size, 0xEE) : NULL;
    Error error;
    if (one && (!other || !image_check_size(one->width, one->height, &error) ||
                memcmp(image_row(one, 0), image_row(other, 0), image_bytes(one)) != 0))
        abort();
    if (jpeg_recognises(bytes, size)) check_bands(bytes, size, one);
    image_release(one);
    image_release(other);
    free(bytes);
    return 0;
}
