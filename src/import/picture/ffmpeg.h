#pragma once
#include "image/image.h"

// One frame for ffmpeg to decode. It gets the bytes on a pipe and is told the decoder, so nothing
// in them can make it open a file or an address.
typedef struct {
    const char *decoder;
    const char *layout; // a pixel format of ffmpeg's. After a +, converting to it is an error.
    const char *layer;  // of an EXR, or NULL
    const void *bytes;
    size_t size, decoded_size;
} FfmpegFrame;

// Returns `decoded_size` bytes from malloc, or NULL.
void *ffmpeg_decode(const FfmpegFrame *frame, Error *error);
Image *ffmpeg_decode_rgba(const char *decoder, const void *bytes, size_t size, int64_t width,
                          int64_t height, Error *error);
