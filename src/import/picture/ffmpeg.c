// Runs ffmpeg as a bounded child to decompress a DDS or QOI image.
#include "import/picture/ffmpeg.h"

#include "import/picture/formats.h"
#include "import/picture/samples.h"
#include "platform/bounded.h"

#include <stdio.h>
#include <string.h>

Image *ffmpeg_decode_rgba(const char *decoder, const void *bytes, size_t size, int64_t width,
                          int64_t height, Error *error) {
    if (!image_check_size(width, height, error)) return NULL;
    char frame_size[24];
    snprintf(frame_size, sizeof frame_size, "%zu", size);
    // clang-format off
    const char *const arguments[] = {
        "ffmpeg", "-nostdin", "-v", "error", "-xerror", "-filter_threads", "1",
        "-protocol_whitelist", "pipe", "-f", "image2pipe", "-frame_size", frame_size,
        "-nofind_stream_info", "-noautorotate", "-err_detect", "explode",
        "-c:v", decoder, "-threads", "1",
        "-i", "pipe:0", "-map", "0:0", "-frames:v", "1", "-threads", "1",
        "-pix_fmt", "rgba", "-f", "rawvideo", "pipe:1", NULL};
    // clang-format on
    const size_t decoded_size = 4 * (size_t)(width * height);
    const BoundedJob job = bounded_decoding_job(arguments, bytes, size, decoded_size);
    BoundedResult result;
    const BoundedOutcome outcome = bounded_run(&job, &result, error);
    // ffmpeg carries on after some errors, so any complaint counts. Its "[...] " prefix is dropped.
    const char *prefix_end = *result.said == '[' ? strstr(result.said, "] ") : NULL;
    const char *said = prefix_end ? prefix_end + 2 : result.said;
    if (outcome == BOUNDED_DONE && !*said && result.output.size == decoded_size)
        return samples_finish(image_adopt((int)width, (int)height, PIXELS_8, result.output.data));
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
