// Chooses the decoder for an image that is read in this process.
#include "image/codec/decode.h"

#include "base/input.h"
#include "image/codec/jpeg.h"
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
    Image *image = NULL;
    if (jpeg_recognises(bytes, size))
        image = jpeg_decode(bytes, size, JPEG_LARGE, warning, error);
    else if (format)
        image = stb_decode(format, bytes, size, warning, error);
    else if (netpbm_recognises(bytes, size))
        image = netpbm_decode(bytes, size, warning, error);
    else
        return refuse(bytes, size, name, error);
    if (!image) error_set(error, "cannot read %s: %s", name, error->message);
    return image;
}
