// Tells image formats apart by their first bytes, and hands each file to its reader.
#include "import/picture/picture.h"

#include "base/input.h"
#include "image/codec/decode.h"
#include "import/picture/child.h"

#include <limits.h>
#include <string.h>

static const struct {
    size_t offset, length;
    const char *signature, *name;
    const char *child_format; // for the formats that go to their own library
    FfmpegReader *read;       // for the others
} formats[] = {
    {0, 4, "II*\0", "a TIFF", "tiff", NULL},   {0, 4, "MM\0*", "a TIFF", "tiff", NULL},
    {0, 4, "II+\0", "a TIFF", "tiff", NULL},   {0, 4, "MM\0+", "a TIFF", "tiff", NULL},
    {8, 7, "WEBPVP8", "a WebP", "webp", NULL}, {0, 4, "v/1\1", "an OpenEXR", "exr", NULL},
    {0, 4, "DDS ", "a DDS", NULL, dds_read},   {0, 4, "qoif", "a QOI", NULL, qoi_read},
};

Image *picture_decode(const void *bytes, size_t size, const char *name, Error *warning,
                      Error *error) {
    *warning->message = '\0';
    const uint8_t *start = bytes;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (size < formats[i].offset + formats[i].length ||
            memcmp(start + formats[i].offset, formats[i].signature, formats[i].length) != 0)
            continue;
        // WebP's name follows a RIFF header. In another format those bytes could be anything.
        if (formats[i].offset && memcmp(start, "RIFF", 4) != 0) continue;
        error_set(error, DAMAGED);
        const Cursor file = {start, start + size, false};
        Image *image = formats[i].read ? formats[i].read(file, error)
                                       : picture_child_decode(formats[i].child_format, file, error);
        if (!image)
            error_set(error, "cannot read %s, %s image: %s", name, formats[i].name, error->message);
        return image;
    }
    return image_decode(bytes, size, name, warning, error);
}

Image *picture_load(const char *path, Error *warning, Error *error) {
    Buffer file = {0};
    Image *image = NULL;
    if (input_read_all(path, INT_MAX, &file, error))
        image = picture_decode(buffer_text(&file), file.size, path, warning, error);
    buffer_free(&file);
    return image;
}
