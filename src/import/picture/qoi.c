// Reads QOI through ffmpeg, after checking that the file holds every pixel.
#include "import/picture/ffmpeg.h"
#include "import/picture/formats.h"

enum { OP_LUMA = 0x80, OP_RUN = 0xC0, OP_RGB = 0xFE, OP_RGBA = 0xFF, END_MARKER_SIZE = 8 };

Image *qoi_read(Cursor file, Error *error) {
    Cursor rest = cursor_from(file, 4);
    const uint32_t width = cursor_big_endian(&rest, 4), height = cursor_big_endian(&rest, 4);
    if (!cursor_skip(&rest, 2) || !image_check_size(width, height, error)) return NULL;
    // ffmpeg makes up the pixels that a short file lacks, so they are counted here.
    for (uint32_t pixels = 0; pixels < width * height && !rest.overran; pixels++) {
        const uint8_t op = cursor_byte(&rest);
        if (op >= OP_RGB)
            cursor_skip(&rest, op == OP_RGBA ? 4 : 3);
        else if (op >= OP_RUN)
            pixels += (uint32_t)(op - OP_RUN);
        else if (op >= OP_LUMA)
            cursor_skip(&rest, 1);
    }
    if (!cursor_skip(&rest, END_MARKER_SIZE)) return NULL;
    return ffmpeg_decode_rgba("qoi", file.at, (size_t)(rest.at - file.at), width, height, error);
}
