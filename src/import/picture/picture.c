#include "import/picture/picture.h"

#include "base/input.h"
#include "image/codec/decode.h"
#include "import/picture/formats.h"

#include <limits.h>
#include <string.h>

static const struct {
    size_t offset, length;
    const char *signature, *name;
    PictureReader *read;
} formats[] = {
    {0, 4, "II*\0", "a TIFF", tiff_read},   {0, 4, "MM\0*", "a TIFF", tiff_read},
    {0, 4, "II+\0", "a TIFF", tiff_read},   {0, 4, "MM\0+", "a TIFF", tiff_read},
    {8, 7, "WEBPVP8", "a WebP", webp_read}, {0, 4, "v/1\1", "an OpenEXR", exr_read},
    {0, 4, "DDS ", "a DDS", dds_read},      {0, 4, "qoif", "a QOI", qoi_read},
};

Image *picture_decode(const void *bytes, size_t size, const char *name, Error *warning,
                      Error *error) {
    *warning->message = '\0';
    const uint8_t *start = bytes;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (size < formats[i].offset + formats[i].length ||
            memcmp(start + formats[i].offset, formats[i].signature, formats[i].length) != 0)
            continue;
        error_set(error, DAMAGED);
        Image *image = formats[i].read((Cursor){start, start + size, false}, error);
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
