// Turns the samples that libtiff decompresses into upright RGBA pixels. It runs in the child.
// libtiff can do that itself, but only to 8 bits and with alpha premultiplied. So it is left just
// YCbCr. Lab is refused, since libtiff turns its white to yellow.
#include "import/picture/samples.h"
#include "import/picture/tiff_file.h"

#include <stdlib.h>

enum { MAX_SAMPLES = 16, MAX_USED_SAMPLES = 5 };

// The first image of a TIFF. A strip counts as a tile that is as wide as the image.
typedef struct {
    TIFF *file;
    uint32_t width, height, tile_width, tile_height;
    uint16_t photometric, compression, orientation, bits, samples;
    size_t colors; // how many of a pixel's samples hold colour; 0 for other colour spaces
    bool tiled, planar, floats, has_alpha, premultiplied;
    uint16_t *palette[3];
    float palette_white;
} Tiff;

static uint16_t short_tag(const Tiff *tiff, uint32_t tag, uint16_t otherwise) {
    libtiff->TIFFGetField(tiff->file, tag, &otherwise);
    return otherwise;
}

static uint32_t long_tag(const Tiff *tiff, uint32_t tag, uint32_t otherwise) {
    libtiff->TIFFGetField(tiff->file, tag, &otherwise);
    return otherwise;
}

static bool read_layout(Tiff *tiff, Error *error) {
    tiff->width = long_tag(tiff, TIFFTAG_IMAGEWIDTH, 0);
    tiff->height = long_tag(tiff, TIFFTAG_IMAGELENGTH, 0);
    tiff->orientation = short_tag(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    tiff->planar = short_tag(tiff, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
    tiff->tiled = libtiff->TIFFIsTiled(tiff->file);
    tiff->tile_width = tiff->tiled ? long_tag(tiff, TIFFTAG_TILEWIDTH, 0) : tiff->width;
    tiff->tile_height =
        long_tag(tiff, tiff->tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, tiff->height);
    if (!tiff->tiled && tiff->tile_height > tiff->height) tiff->tile_height = tiff->height;
    tiff->compression = short_tag(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    if (!libtiff->TIFFIsCODECConfigured(tiff->compression)) return UNREAD(error, "its compression");
    return image_check_size(tiff->width, tiff->height, error) &&
           image_check_size(tiff->tile_width, tiff->tile_height, error);
}

// Some writers fill the palette's 16 bits with values up to 255.
static bool read_palette(Tiff *tiff) {
    uint16_t **palette = tiff->palette;
    if (tiff->floats || tiff->bits > 16 ||
        !libtiff->TIFFGetField(tiff->file, TIFFTAG_COLORMAP, palette, palette + 1, palette + 2))
        return false;
    tiff->palette_white = UINT8_MAX;
    for (size_t i = 0; i < (size_t)3 << tiff->bits; i++)
        if (palette[i % 3][i / 3] > UINT8_MAX) tiff->palette_white = UINT16_MAX;
    return true;
}

// Where a codec can give RGB or floats in place of what is stored, it is asked to.
static size_t count_colors(const Tiff *tiff) {
    switch (tiff->photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_PALETTE: return 1;
    case PHOTOMETRIC_RGB: return 3;
    case PHOTOMETRIC_SEPARATED:
        return short_tag(tiff, TIFFTAG_INKSET, INKSET_CMYK) == INKSET_CMYK ? 4 : 0;
    case PHOTOMETRIC_YCBCR:
        if (tiff->compression != COMPRESSION_JPEG || tiff->planar) return 0;
        libtiff->TIFFSetField(tiff->file, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
        return 3;
    case PHOTOMETRIC_LOGL:
    case PHOTOMETRIC_LOGLUV:
        libtiff->TIFFSetField(tiff->file, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
        return tiff->photometric == PHOTOMETRIC_LOGL ? 1 : 3;
    default: return 0;
    }
}

static bool read_samples(Tiff *tiff, Error *error) {
    tiff->samples = short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    tiff->photometric = short_tag(tiff, TIFFTAG_PHOTOMETRIC,
                                  tiff->samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    tiff->colors = count_colors(tiff);
    const uint16_t bits = tiff->bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    const uint16_t format = short_tag(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    tiff->floats = format == SAMPLEFORMAT_IEEEFP;
    const bool is_unsigned = format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_VOID;
    if (!(tiff->floats ? bits == 16 || bits == 32 || bits == 64
                       : is_unsigned && bits && (bits <= 16 || bits == 32)))
        return UNREAD(error, "a sample that is signed, complex or of an unusual width");
    char reason[1024];
    if (!tiff->colors &&
        (tiff->photometric != PHOTOMETRIC_YCBCR || !libtiff->TIFFRGBAImageOK(tiff->file, reason)))
        return UNREAD(error, "Lab, raw or other unusual colour");
    // An extra sample is alpha, unless the file says that it has no stated meaning.
    uint16_t count = 0, *extras = NULL;
    libtiff->TIFFGetField(tiff->file, TIFFTAG_EXTRASAMPLES, &count, &extras);
    const uint16_t extra = count ? extras[0] : EXTRASAMPLE_UNASSALPHA;
    tiff->has_alpha = tiff->samples > tiff->colors && extra != EXTRASAMPLE_UNSPECIFIED;
    tiff->premultiplied = tiff->has_alpha && extra == EXTRASAMPLE_ASSOCALPHA;
    return tiff->samples >= tiff->colors && tiff->samples <= MAX_SAMPLES &&
           (tiff->photometric != PHOTOMETRIC_PALETTE || read_palette(tiff));
}

// libtiff has put whole bytes in this machine's order. Other widths are packed from the top bit.
static uint32_t stored_sample(const uint8_t *row, size_t index, size_t bits) {
    if (bits == 8) return row[index];
    if (bits == 16) return ((const uint16_t *)row)[index];
    if (bits == 32) return ((const uint32_t *)row)[index];
    uint32_t value = 0;
    for (size_t bit = index * bits; bit < (index + 1) * bits; bit++)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

static float sample_value(const Tiff *tiff, const uint8_t *row, size_t index) {
    if (tiff->bits == 64) return (float)((const double *)row)[index];
    const uint32_t stored = stored_sample(row, index, tiff->bits);
    return tiff->floats ? samples_float(stored, tiff->bits / 8)
                        : (float)stored / (float)(UINT32_MAX >> (32 - tiff->bits));
}

// Channel `c` of the colour that these samples stand for.
static float color_channel(const Tiff *tiff, const float *samples, size_t c) {
    // From CIE XYZ to linear sRGB (IEC 61966-2-1).
    static const float to_rgb[3][3] = {
        {3.2406F, -1.5372F, -0.4986F}, {-0.9689F, 1.8758F, 0.0415F}, {0.0557F, -0.2040F, 1.0570F}};
    switch (tiff->photometric) {
    case PHOTOMETRIC_MINISWHITE: return 1 - samples[0];
    case PHOTOMETRIC_SEPARATED: return (1 - samples[c]) * (1 - samples[3]);
    case PHOTOMETRIC_LOGLUV:
        return to_rgb[c][0] * samples[0] + to_rgb[c][1] * samples[1] + to_rgb[c][2] * samples[2];
    default: return samples[tiff->colors == 1 ? 0 : c];
    }
}

// `row` is a row of a tile. In a planar file, each further sample's row is `plane_size` bytes on.
static void read_pixel(const Tiff *tiff, const uint8_t *row, size_t plane_size, size_t x,
                       float *rgba) {
    const size_t first = tiff->planar ? x : x * tiff->samples;
    float samples[MAX_USED_SAMPLES] = {0};
    for (size_t i = 0; i < tiff->colors + tiff->has_alpha; i++)
        samples[i] = tiff->planar ? sample_value(tiff, row + i * plane_size, first)
                                  : sample_value(tiff, row, first + i);
    rgba[3] = tiff->has_alpha ? samples[tiff->colors] : 1;
    // In CMYK it is the inks that were multiplied by alpha.
    const bool inks = tiff->photometric == PHOTOMETRIC_SEPARATED;
    for (size_t i = 0; inks && tiff->premultiplied && rgba[3] > 0 && i < 4; i++)
        samples[i] /= rgba[3];
    for (size_t c = 0; c < 3; c++)
        rgba[c] = tiff->palette[c]
                      ? (float)tiff->palette[c][stored_sample(row, first, tiff->bits)] /
                            tiff->palette_white
                      : color_channel(tiff, samples, c);
    if (tiff->premultiplied && !inks) samples_unpremultiply(rgba);
}

// Orientations 5 to 8 store the picture's columns as rows.
static bool is_transposed(const Tiff *tiff) {
    return tiff->orientation >= ORIENTATION_LEFTTOP;
}

static void store_upright(const Tiff *tiff, Image *image, size_t x, size_t y, const float *rgba) {
    const uint16_t turn = tiff->orientation;
    if (turn == 2 || turn == 3 || turn == 7 || turn == 8) x = tiff->width - 1 - x;
    if (turn == 3 || turn == 4 || turn == 6 || turn == 7) y = tiff->height - 1 - y;
    samples_store(image, is_transposed(tiff) ? y : x, is_transposed(tiff) ? x : y, rgba);
}

static size_t tile_row_size(const Tiff *tiff) {
    return ((size_t)tiff->tile_width * (tiff->planar ? 1 : tiff->samples) * tiff->bits + 7) / 8;
}

// Decompresses the first `size` bytes of one plane of the tile that starts at this pixel.
static bool decompress(const Tiff *tiff, uint32_t left, uint32_t top, uint16_t plane, void *bytes,
                       tmsize_t size) {
    TIFF *file = tiff->file;
    if (tiff->tiled)
        return libtiff->TIFFReadEncodedTile(
                   file, libtiff->TIFFComputeTile(file, left, top, 0, plane), bytes, size) == size;
    return libtiff->TIFFReadEncodedStrip(file, libtiff->TIFFComputeStrip(file, top, plane), bytes,
                                         size) == size;
}

static bool read_tiles(const Tiff *tiff, Image *image) {
    const size_t planes = tiff->planar ? tiff->colors + tiff->has_alpha : 1;
    const size_t row_size = tile_row_size(tiff), plane_size = row_size * tiff->tile_height;
    uint8_t *tile = memory_zeroed(planes, plane_size);
    bool sound = true;
    for (uint32_t top = 0; sound && top < tiff->height; top += tiff->tile_height) {
        const size_t below = tiff->height - top;
        const size_t rows = below < tiff->tile_height ? below : tiff->tile_height;
        const tmsize_t size = (tmsize_t)(tiff->tiled ? plane_size : rows * row_size);
        for (uint32_t left = 0; sound && left < tiff->width; left += tiff->tile_width) {
            for (uint16_t plane = 0; sound && plane < planes; plane++)
                sound = decompress(tiff, left, top, plane, tile + plane * plane_size, size);
            for (size_t y = 0; sound && y < rows; y++) {
                for (size_t x = 0; x < tiff->tile_width && left + x < tiff->width; x++) {
                    float rgba[4];
                    read_pixel(tiff, tile + y * row_size, plane_size, x, rgba);
                    store_upright(tiff, image, left + x, top + y, rgba);
                }
            }
        }
    }
    free(tile);
    return sound;
}

// libtiff can flip an image but not transpose it, so it is asked for the rows as they are stored.
static bool read_ycbcr(const Tiff *tiff, Image *image) {
    uint32_t *pixels = memory_zeroed((size_t)tiff->width * tiff->height, sizeof *pixels);
    const bool sound = libtiff->TIFFReadRGBAImageOriented(tiff->file, tiff->width, tiff->height,
                                                          pixels, tiff->orientation, true);
    for (size_t i = 0; sound && i < (size_t)tiff->width * tiff->height; i++) {
        float rgba[4];
        for (int c = 0; c < 4; c++) rgba[c] = (float)(pixels[i] >> 8 * c & 255) / 255;
        store_upright(tiff, image, i % tiff->width, i / tiff->width, rgba);
    }
    free(pixels);
    return sound;
}

static Image *read_image(const Tiff *tiff, Budget *budget) {
    const PixelFormat whole = tiff->colors && 8 % tiff->bits ? PIXELS_16 : PIXELS_8;
    const Image shape = {.width = (int)(is_transposed(tiff) ? tiff->height : tiff->width),
                         .height = (int)(is_transposed(tiff) ? tiff->width : tiff->height),
                         .format = tiff->floats ? PIXELS_FLOAT : whole};
    if (!budget_covers(budget, image_bytes(&shape) + tile_row_size(tiff) * tiff->tile_height))
        return NULL;
    if (tiff->compression == COMPRESSION_ADOBE_DEFLATE ||
        tiff->compression == COMPRESSION_DEFLATE) {
        if (!tiff_inflates_whole(tiff->file)) return NULL;
        // Some writers pad the last strip. Through libdeflate, libtiff would leave its end
        // unwritten.
        libtiff->TIFFSetField(tiff->file, TIFFTAG_DEFLATE_SUBCODEC, DEFLATE_SUBCODEC_ZLIB);
    }
    Image *image = image_create(shape.width, shape.height, shape.format);
    if (tiff->compression == COMPRESSION_JPEG || tiff->compression == COMPRESSION_OJPEG)
        image->quality = LOSSY_QUALITY;
    if (tiff->colors ? read_tiles(tiff, image) : read_ycbcr(tiff, image)) return image;
    image_release(image);
    return NULL;
}

Image *tiff_read(Cursor file, Budget *budget, Error *error) {
    Tiff tiff = {.file = tiff_open(file, error)};
    if (!tiff.file) return NULL;
    const bool sound =
        read_layout(&tiff, error) && read_samples(&tiff, error) && tiff_has_all_data(tiff.file);
    Image *image = sound ? read_image(&tiff, budget) : NULL;
    if (tiff_is_damaged(error)) {
        image_release(image);
        image = NULL;
    }
    libtiff->TIFFClose(tiff.file);
    return image;
}
