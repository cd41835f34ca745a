// Reads WebP with libwebp. It runs in the child.
#include "base/loader.h"
#include "import/picture/formats.h"

#include <library_names.h>
#include <webp/decode.h>

#define WEBP_FUNCTIONS(X) X(WebPGetFeaturesInternal) X(WebPDecodeRGBAInto)

enum { FORMAT_LOSSY = 1 };

static struct { WEBP_FUNCTIONS(LOADER_POINTER) } functions;

static bool open_library(Error *error) {
    void *library = loader_open(WEBP_LIBRARY);
    return (library WEBP_FUNCTIONS(LOADER_AND_FIND)) ||
           loader_missing(WEBP_LIBRARY, WEBP_PACKAGE, error);
}

static bool read_features(Cursor file, WebPBitstreamFeatures *features, Error *error) {
    if (functions.WebPGetFeaturesInternal(file.at, cursor_left(&file), features,
                                          WEBP_DECODER_ABI_VERSION) != VP8_STATUS_OK)
        return false;
    if (features->has_animation) return UNREAD(error, "an animation");
    return image_check_size(features->width, features->height, error);
}

Image *webp_read(Cursor file, Budget *budget, Error *error) {
    WebPBitstreamFeatures features;
    if (!open_library(error) || !read_features(file, &features, error)) return NULL;
    if (!budget_covers(budget, 4 * (uint64_t)features.width * (uint64_t)features.height))
        return NULL;
    Image *image = image_create(features.width, features.height, PIXELS_8);
    if (features.format == FORMAT_LOSSY) image->quality = LOSSY_QUALITY;
    if (functions.WebPDecodeRGBAInto(file.at, cursor_left(&file), image->pixels, image_bytes(image),
                                     4 * image->width))
        return image;
    image_release(image);
    return NULL;
}
