#include "import/picture/ffmpeg.h"
#include "import/picture/formats.h"
#include "import/picture/samples.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t width, height;
    bool lossy, alpha_plane;
} Webp;

// Finds the size in the bitstream's own header.
static bool inspect(Cursor chunks, Webp *webp, Error *error) {
    while (cursor_left(&chunks)) {
        const uint8_t *name = cursor_take(&chunks, 4).at;
        const uint32_t size = cursor_little_endian(&chunks, 4);
        Cursor chunk = cursor_take(&chunks, size);
        if (chunks.overran) return false;
        if (memcmp(name, "ANIM", 4) == 0) return UNREAD(error, "an animation");
        webp->alpha_plane |= memcmp(name, "ALPH", 4) == 0;
        webp->lossy = memcmp(name, "VP8 ", 4) == 0;
        if (webp->lossy) {
            cursor_skip(&chunk, 6);
            webp->width = cursor_little_endian(&chunk, 2) & 0x3FFF;
            webp->height = cursor_little_endian(&chunk, 2) & 0x3FFF;
            return !chunk.overran;
        }
        if (memcmp(name, "VP8L", 4) == 0) {
            cursor_skip(&chunk, 1);
            const uint32_t bits = cursor_little_endian(&chunk, 4);
            webp->width = (bits & 0x3FFF) + 1;
            webp->height = (bits >> 14 & 0x3FFF) + 1;
            return !chunk.overran;
        }
        cursor_skip(&chunks, size % 2);
    }
    return false;
}

// About what the usual setting loses.
enum { LIKE_JPEG_QUALITY = 50 };

static size_t halved(size_t side) {
    return (side + 1) / 2;
}

// Each chroma sample lies in the middle of its 2x2 pixels. This is the second nearest.
static size_t farther(size_t place, size_t side) {
    if (place % 2) return place + 1 < side ? place / 2 + 1 : place / 2;
    return place ? place / 2 - 1 : 0;
}

static float chroma_at(const Webp *webp, const uint8_t *plane, size_t x, size_t y) {
    const uint8_t *near = plane + y / 2 * halved(webp->width);
    const uint8_t *far = plane + farther(y, webp->height) * halved(webp->width);
    const size_t other = farther(x, webp->width);
    const int sum = 9 * near[x / 2] + 3 * near[other] + 3 * far[x / 2] + far[other];
    return ((float)sum / 16 - 128) / 224;
}

// BT.601 in the studio range. ffmpeg's own conversion misplaces the chroma.
static Image *read_lossy(const Webp *webp, const void *bytes, size_t size, Error *error) {
    const size_t area = webp->width * webp->height,
                 quarter = halved(webp->width) * halved(webp->height);
    const FfmpegFrame frame = {"webp", webp->alpha_plane ? "+yuva420p" : "+yuv420p",    NULL, bytes,
                               size,   area * (webp->alpha_plane ? 2 : 1) + 2 * quarter};
    uint8_t *planes = ffmpeg_decode(&frame, error);
    if (!planes) return NULL;
    Image *image = image_create((int)webp->width, (int)webp->height, PIXELS_8);
    for (size_t y = 0, i = 0; y < webp->height; y++) {
        for (size_t x = 0; x < webp->width; x++, i++) {
            const float luma = (float)(planes[i] - 16) / 219;
            const float u = chroma_at(webp, planes + area, x, y);
            const float v = chroma_at(webp, planes + area + quarter, x, y);
            const float rgba[] = {
                luma + 1.402F * v, luma - 0.344136F * u - 0.714136F * v, luma + 1.772F * u,
                webp->alpha_plane ? (float)planes[area + 2 * quarter + i] / 255 : 1};
            samples_store(image, x, y, rgba);
        }
    }
    free(planes);
    image->quality = LIKE_JPEG_QUALITY;
    return samples_finish(image);
}

Image *webp_read(Cursor file, Error *error) {
    Cursor rest = cursor_from(file, 4);
    const uint32_t stated = cursor_little_endian(&rest, 4);
    const Cursor chunks = cursor_from(cursor_take(&rest, stated), 4);
    Webp webp = {0};
    if (rest.overran || !inspect(chunks, &webp, error)) return NULL;
    const int64_t width = (int64_t)webp.width, height = (int64_t)webp.height;
    const size_t size = (size_t)(rest.at - file.at);
    if (!webp.lossy) return ffmpeg_decode_rgba("webp", file.at, size, width, height, error);
    return image_check_size(width, height, error) ? read_lossy(&webp, file.at, size, error) : NULL;
}
