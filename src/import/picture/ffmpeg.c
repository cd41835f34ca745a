#include "import/picture/ffmpeg.h"

#include "import/picture/formats.h"
#include "import/picture/samples.h"
#include "platform/bounded.h"

#include <stdio.h>
#include <string.h>

enum { BASE_SECONDS = 20, BYTES_A_SECOND = 2 << 20, BASE_MEMORY = 1 << 30, COPIES = 6 };

static BoundedOutcome run(const FfmpegFrame *frame, BoundedResult *result, Error *error) {
    char size[24];
    snprintf(size, sizeof size, "%zu", frame->size);
    // clang-format off
    const char *const arguments[] = {
        "ffmpeg", "-nostdin", "-v", "error", "-xerror", "-filter_threads", "1",
        "-protocol_whitelist", "pipe", "-f", "image2pipe", "-frame_size", size,
        "-nofind_stream_info", "-noautorotate", "-err_detect", "explode",
        "-c:v", frame->decoder, "-threads", "1",
        frame->layer ? "-layer" : "-threads", frame->layer ? frame->layer : "1",
        "-i", "pipe:0", "-map", "0:0", "-frames:v", "1", "-threads", "1",
        "-pix_fmt", frame->layout, "-f", "rawvideo", "pipe:1", NULL};
    // clang-format on
    const size_t work = frame->size + frame->decoded_size;
    const BoundedJob job = {.arguments = arguments,
                            .input = frame->bytes,
                            .input_size = frame->size,
                            .seconds = BASE_SECONDS + (double)work / BYTES_A_SECOND,
                            .memory = BASE_MEMORY + COPIES * work,
                            .max_output = frame->decoded_size};
    return bounded_run(&job, result, error);
}

void *ffmpeg_decode(const FfmpegFrame *frame, Error *error) {
    BoundedResult result;
    const BoundedOutcome outcome = run(frame, &result, error);
    // It carries on after some errors, so any complaint counts. Its prefix holds an address.
    const char *prefix_end = *result.said == '[' ? strstr(result.said, "] ") : NULL;
    const char *said = prefix_end ? prefix_end + 2 : result.said;
    if (outcome == BOUNDED_DONE && !*said && result.output.size == frame->decoded_size)
        return result.output.data;
    buffer_free(&result.output);
    if (outcome == BOUNDED_NOT_INSTALLED)
        error_set(error, "that takes ffmpeg, which is not on the PATH; install the package ffmpeg");
    else if (*said && (outcome == BOUNDED_DONE || outcome == BOUNDED_FAILED))
        error_set(error, "it is damaged, or of a kind that ffmpeg does not read (%.*s)",
                  (int)strcspn(said, "\n"), said);
    else if (outcome == BOUNDED_DONE || outcome == BOUNDED_TOO_MUCH_OUTPUT)
        error_set(error, DAMAGED);
    else if (outcome == BOUNDED_FAILED)
        error_set(error, "it may be damaged: %s", error->message);
    return NULL;
}

Image *ffmpeg_decode_rgba(const char *decoder, const void *bytes, size_t size, int64_t width,
                          int64_t height, Error *error) {
    if (!image_check_size(width, height, error)) return NULL;
    const FfmpegFrame frame = {decoder, "rgba", NULL, bytes, size, (size_t)(width * height) * 4};
    void *pixels = ffmpeg_decode(&frame, error);
    return pixels ? samples_finish(image_adopt((int)width, (int)height, PIXELS_8, pixels)) : NULL;
}
