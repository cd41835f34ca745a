// Decodes JPEG with libjpeg-turbo, and refuses the files for which libjpeg would make up pixels.
#include "image/codec/jpeg.h"

#include "base/buffer.h"
#include "base/loader.h"

#include <library_names.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>
// This header depends on the settings in jpeglib.h.
#include <jerror.h>

// clang-format off
#define JPEG_FUNCTIONS(X)                                                          \
    X(jpeg_std_error) X(jpeg_CreateDecompress) X(jpeg_mem_src) X(jpeg_read_header) \
    X(jpeg_has_multiple_scans) X(jpeg_start_decompress) X(jpeg_skip_scanlines)     \
    X(jpeg_read_scanlines) X(jpeg_finish_decompress) X(jpeg_destroy_decompress)
// clang-format on

// A scan of a few bytes can cost a pass over the whole picture. Encoders write about ten.
enum { MAX_SCANS = 500 };

static struct { JPEG_FUNCTIONS(LOADER_POINTER) } functions;
static bool library_found;

static void open_library(void) {
    void *library = loader_open(JPEG_LIBRARY);
    library_found = library JPEG_FUNCTIONS(LOADER_AND_FIND);
}

// libjpeg reports an error through a callback that must not return. So each function here that
// calls libjpeg first sets `on_error`, and returns false if it is jumped back to.
typedef struct {
    struct jpeg_decompress_struct jpeg; // first, so that a callback can find the rest
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    JHUFF_TBL dc_tables[NUM_HUFF_TBLS], ac_tables[NUM_HUFF_TBLS];
    jmp_buf on_error;
    Error *warning; // or NULL, once the file has been checked
} Decoder;

static _Noreturn void fail(j_common_ptr jpeg) {
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY) memory_exhausted();
    longjmp(((Decoder *)jpeg)->on_error, 1);
}

// libjpeg only warns of missing or damaged data, and goes on with grey. So a warning is an error,
// unless it is known to leave the pixels alone.
static void fail_on_warning(j_common_ptr jpeg, int level) {
    const int code = jpeg->err->msg_code;
    const bool harmless = code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR ||
                          code == JWRN_ADOBE_XFORM || code == JWRN_NOT_SEQUENTIAL;
    if (level < 0 && !harmless) fail(jpeg);
    // Some cameras pad a scan, so it is read. But damage that throws the decoder out of step leaves
    // bytes over as well, and nothing else shows it.
    const Decoder *decoder = (const Decoder *)jpeg;
    if (level < 0 && code == JWRN_EXTRANEOUS_DATA && decoder->jpeg.input_scan_number > 0 &&
        decoder->warning)
        error_set(decoder->warning,
                  "it has bytes left over after its pixels, so it may be damaged; "
                  "look at the picture");
}

static void limit_scans(j_common_ptr jpeg) {
    if (((const Decoder *)jpeg)->jpeg.input_scan_number > MAX_SCANS) fail(jpeg);
}

// Where a file has lost a Huffman table, libjpeg would guess it. So every table starts as one that
// libjpeg refuses to use, with three codes of one bit, until the file defines that table.
static void forbid_guessed_tables(Decoder *decoder) {
    for (int i = 0; i < NUM_HUFF_TBLS; i++) {
        decoder->dc_tables[i] = decoder->ac_tables[i] = (JHUFF_TBL){.bits[1] = 3};
        decoder->jpeg.dc_huff_tbl_ptrs[i] = &decoder->dc_tables[i];
        decoder->jpeg.ac_huff_tbl_ptrs[i] = &decoder->ac_tables[i];
    }
}

// A restart marker may have the wrong number. If an interval is really lost, the scan ends short.
static boolean accept_any_restart(j_decompress_ptr jpeg, int expected) {
    (void)expected;
    if ((jpeg->unread_marker & ~7) != JPEG_RST0) fail((j_common_ptr)jpeg);
    jpeg->unread_marker = 0;
    return TRUE;
}

// libjpeg takes any file with a JFIF segment for YCbCr, even if its components are named R, G, B.
static bool names_rgb(const struct jpeg_decompress_struct *jpeg) {
    const jpeg_component_info *components = jpeg->comp_info;
    return jpeg->num_components == 3 && components[0].component_id == 'R' &&
           components[1].component_id == 'G' && components[2].component_id == 'B';
}

static bool read_header(Decoder *decoder, const void *bytes, size_t size) {
    j_decompress_ptr jpeg = &decoder->jpeg;
    jpeg->err = functions.jpeg_std_error(&decoder->errors);
    decoder->errors.error_exit = fail;
    decoder->errors.emit_message = fail_on_warning;
    decoder->progress.progress_monitor = limit_scans;
    if (setjmp(decoder->on_error)) return false;
    functions.jpeg_CreateDecompress(jpeg, JPEG_LIB_VERSION, sizeof *jpeg);
    jpeg->progress = &decoder->progress;
    forbid_guessed_tables(decoder);
    functions.jpeg_mem_src(jpeg, bytes, size);
    jpeg->src->resync_to_restart = accept_any_restart;
    functions.jpeg_read_header(jpeg, TRUE);
    if (names_rgb(jpeg)) jpeg->jpeg_color_space = JCS_RGB;
    jpeg->out_color_space = jpeg->num_components == 4 ? JCS_CMYK : JCS_EXT_RGBA;
    jpeg->do_block_smoothing = FALSE;
    return true;
}

// For a file of several scans, this is where libjpeg reads them all.
static bool start_at(Decoder *decoder, int top) {
    j_decompress_ptr jpeg = &decoder->jpeg;
    if (setjmp(decoder->on_error)) return false;
    functions.jpeg_start_decompress(jpeg);
    if (top) functions.jpeg_skip_scanlines(jpeg, (JDIMENSION)top);
    // A component gets its table at its first scan. With no scan, it would be left grey.
    for (int i = 0; i < jpeg->num_components; i++)
        if (!jpeg->comp_info[i].quant_table) return false;
    return true;
}

// A JPEG stores its inks inverted, as Photoshop does: 255 is no ink.
static void inks_to_rgba(uint8_t *pixel, size_t count) {
    for (; count; count--, pixel += 4) {
        for (int c = 0; c < 3; c++) pixel[c] = (uint8_t)((pixel[c] * pixel[3] + 127) / 255);
        pixel[3] = 255;
    }
}

// After the last row it reads on to the end marker, which a cut file lacks.
static bool read_rows(void *opened, uint8_t *rows, int count) {
    Decoder *decoder = opened;
    j_decompress_ptr jpeg = &decoder->jpeg;
    if (setjmp(decoder->on_error)) return false;
    for (size_t y = 0; y < (size_t)count; y++) {
        JSAMPROW row = rows + 4 * y * jpeg->output_width;
        functions.jpeg_read_scanlines(jpeg, &row, 1);
        if (jpeg->out_color_space == JCS_CMYK) inks_to_rgba(row, jpeg->output_width);
    }
    if (jpeg->output_scanline == jpeg->output_height) functions.jpeg_finish_decompress(jpeg);
    return true;
}

static void close_decoder(void *decoder) {
    functions.jpeg_destroy_decompress(&((Decoder *)decoder)->jpeg);
    free(decoder);
}

typedef struct {
    Buffer file;
    Error *warning; // valid only during has_every_row
} Source;

static void *open_decoder(const void *source, int top) {
    const Buffer *file = &((const Source *)source)->file;
    Decoder *decoder = memory_zeroed(1, sizeof *decoder);
    if (read_header(decoder, file->data, file->size) && start_at(decoder, top)) return decoder;
    close_decoder(decoder);
    return NULL;
}

// Skipping to the last row follows every Huffman code in the file, but computes no pixels.
static bool has_every_row(const void *source) {
    const Buffer *file = &((const Source *)source)->file;
    Decoder *decoder = memory_zeroed(1, sizeof *decoder);
    decoder->warning = ((const Source *)source)->warning;
    uint8_t *row = memory_alloc(IMAGE_MAX_SIDE, 4);
    const bool whole = read_header(decoder, file->data, file->size) &&
                       start_at(decoder, (int)decoder->jpeg.image_height - 1) &&
                       read_rows(decoder, row, 1);
    free(row);
    close_decoder(decoder);
    return whole;
}

static void release_source(void *source) {
    buffer_free(&((Source *)source)->file);
    free(source);
}

static Image *keep_compressed(const void *bytes, size_t size, int width, int height,
                              Error *warning) {
    Source *source = memory_alloc(1, sizeof *source);
    *source = (Source){{memory_copy(bytes, size, 1), size, size}, warning};
    const BandCodec codec = {source,    has_every_row, open_decoder,
                             read_rows, close_decoder, release_source};
    Bands *bands = bands_create(width, height, codec);
    if (!bands) return NULL;
    Image *image = image_adopt(width, height, PIXELS_8, NULL);
    image->bands = bands;
    return image;
}

static Image *decode_whole(Decoder *decoder, int width, int height) {
    if (!start_at(decoder, 0)) return NULL;
    Image *image = image_create(width, height, PIXELS_8);
    if (read_rows(decoder, image->pixels, height)) return image;
    image_release(image);
    return NULL;
}

// Estimates the encoder's quality setting, erring a little low, from its table for brightness. Only
// the 15 lowest frequencies count: they hold most of a picture, and are the last to reach 255.
static int quality_of(const JQUANT_TBL *table) {
    enum { DIAGONALS = 5, SUM_AT_50 = 209 };
    int sum = 0;
    for (int v = 0; table && v < DIAGONALS; v++)
        for (int u = 0; u + v < DIAGONALS; u++) sum += table->quantval[DCTSIZE * v + u];
    const int percent = 100 * sum / SUM_AT_50;
    return percent <= 100 ? 100 - percent / 2 : percent < 5000 ? 5000 / percent : 1;
}

// Refuses what the header alone shows to be wrong, before memory is taken for the pixels.
static bool check_header(Decoder *decoder, const void *bytes, size_t size, Error *error) {
    const struct jpeg_decompress_struct *jpeg = &decoder->jpeg;
    const bool sound = read_header(decoder, bytes, size);
    // libjpeg can decode arithmetic codes, but cannot tell when they have been cut short.
    if (jpeg->arith_code || jpeg->data_precision == 12 ||
        decoder->errors.msg_code == JERR_SOF_UNSUPPORTED)
        return FAIL(error, "it is a lossless, arithmetic or 12-bit JPEG image, which is not read");
    if (jpeg->image_width && !image_check_size(jpeg->image_width, jpeg->image_height, error))
        return false;
    if (!sound) return false;
    // Every block takes at least one bit of the file.
    size_t blocks = 0;
    for (int i = 0; i < jpeg->num_components; i++)
        blocks += (size_t)jpeg->comp_info[i].width_in_blocks * jpeg->comp_info[i].height_in_blocks;
    return blocks / 8 <= size;
}

bool jpeg_recognises(const void *bytes, size_t size) {
    return size >= 2 && memcmp(bytes, "\xFF\xD8", 2) == 0;
}

Image *jpeg_decode(const void *bytes, size_t size, size_t large, Error *warning, Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_library);
    if (!library_found) {
        loader_missing(JPEG_LIBRARY, JPEG_PACKAGE, error);
        return NULL;
    }
    error_set(error, "it is a JPEG image, but damaged or cut short");
    Decoder *decoder = memory_zeroed(1, sizeof *decoder);
    decoder->warning = warning;
    Image *image = NULL;
    if (check_header(decoder, bytes, size, error)) {
        j_decompress_ptr jpeg = &decoder->jpeg;
        const int width = (int)jpeg->image_width, height = (int)jpeg->image_height;
        if ((size_t)width * (size_t)height > large && !functions.jpeg_has_multiple_scans(jpeg))
            image = keep_compressed(bytes, size, width, height, warning);
        else
            image = decode_whole(decoder, width, height);
    }
    if (image) {
        JQUANT_TBL *const *tables = decoder->jpeg.quant_tbl_ptrs;
        image->opaque = true;
        image->quality = quality_of(tables[0] ? tables[0] : tables[1]);
    }
    close_decoder(decoder);
    return image;
}
