#include "image/codec/decode.h"

#include "base/input.h"
#include "image/codec/netpbm/netpbm.h"
#include "image/codec/stb.h"

static Image *refuse(const void *bytes, size_t size, const char *name, Error *error) {
    const char *format = size ? input_format(bytes, size) : "empty";
    if (format)
        error_set(error, "cannot read %s as an image: it is %s", name, format);
    else
        error_set(error,
                  "cannot read %s: it is damaged, or not PNG, JPEG, TGA, BMP, PSD, GIF, "
                  "HDR, PNM, PFM, TIFF, WebP, EXR, DDS or QOI",
                  name);
    return NULL;
}

Image *image_decode(const void *bytes, size_t size, const char *name, Error *warning,
                    Error *error) {
    *warning->message = '\0';
    const StbFormat *format = stb_recognise(bytes, size);
    if (!format && !netpbm_recognises(bytes, size)) return refuse(bytes, size, name, error);
    Image *image = format ? stb_decode(format, bytes, size, error)
                          : netpbm_decode(bytes, size, warning, error);
    if (!image) error_set(error, "cannot read %s: %s", name, error->message);
    return image;
}
