// Has ffmpeg decompress one image.
#pragma once
#include "image/image.h"

// ffmpeg gets the bytes on a pipe and is told the decoder, so nothing in them can make it open a
// file or an address. The result has 8 bits a channel.
Image *ffmpeg_decode_rgba(const char *decoder, const void *bytes, size_t size, int64_t width,
                          int64_t height, Error *error);
