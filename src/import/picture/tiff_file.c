// Gives libtiff a file in memory, and sorts its complaints into damage and harmless remarks.
#include "import/picture/tiff_file.h"

#include "image/codec/deflate.h"

#include <library_names.h>
#include <stdio.h>
#include <string.h>

static Libtiff functions;
const Libtiff *const libtiff = &functions;

static struct {
    Cursor file;
    uint64_t position;
    bool opened;
    char damage[256]; // libtiff's first report of it, or empty
} current;

static tmsize_t read_bytes(thandle_t handle, void *bytes, tmsize_t count) {
    (void)handle;
    Cursor rest = cursor_from(current.file, current.position);
    const Cursor taken = cursor_take(&rest, (uint64_t)count);
    memcpy(bytes, taken.at, cursor_left(&taken));
    current.position += cursor_left(&taken);
    return (tmsize_t)cursor_left(&taken);
}

static toff_t file_size(thandle_t handle) {
    (void)handle;
    return cursor_left(&current.file);
}

static toff_t seek(thandle_t handle, toff_t offset, int origin) {
    if (origin != SEEK_SET) offset += origin == SEEK_CUR ? current.position : file_size(handle);
    return current.position = offset;
}

// Unless the file is mapped, libtiff reads a short uncompressed strip on into the bytes after it.
static int map_file(thandle_t handle, void **base, toff_t *size) {
    memcpy(base, &current.file.at, sizeof *base);
    *size = file_size(handle);
    return true;
}

static int close_nothing(thandle_t handle) {
    (void)handle;
    return 0;
}

static bool mentions(const char *message, const char *const *phrases) {
    for (; *phrases; phrases++)
        if (strstr(message, *phrases)) return true;
    return false;
}

// libtiff only warns of much damage, and goes on with made-up pixels. So once the file is open,
// every complaint is damage unless it is known to be harmless. Before that, most are about tags
// that do not matter, and only those count after which libtiff guesses at the pixels.
__attribute__((format(printf, 2, 0))) static void
note_complaint(const char *module, const char *format, va_list arguments) {
    static const char *const guesses[] = {"Bogus \"StripByteCounts",
                                          "\"ColorMap\"",
                                          "\"PhotometricInterpretation\"; tag ignored",
                                          "\"Predictor\"; tag ignored",
                                          "\"Orientation\"; tag ignored",
                                          "\"FillOrder\"; tag ignored",
                                          NULL};
    static const char *const harmless[] = {"Old-style LZW",    "old-style JPEG",       "ubsampling",
                                           "progressive mode", "exceeds expected dim", NULL};
    (void)module;
    char message[sizeof current.damage];
    vsnprintf(message, sizeof message, format, arguments);
    const bool damage = current.opened ? !mentions(message, harmless) : mentions(message, guesses);
    if (damage && !*current.damage) memcpy(current.damage, message, strlen(message) + 1);
}

bool tiff_is_damaged(Error *error) {
    if (*current.damage && strcmp(error->message, DAMAGED) == 0)
        error_set(error, DAMAGED " (libtiff says: %s)", current.damage);
    return *current.damage;
}

static uint32_t count_pieces(TIFF *tiff) {
    return functions.TIFFIsTiled(tiff) ? functions.TIFFNumberOfTiles(tiff)
                                       : functions.TIFFNumberOfStrips(tiff);
}

bool tiff_has_all_data(TIFF *tiff) {
    const uint32_t count = count_pieces(tiff);
    uint16_t compression = 0;
    functions.TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
    // An old-style JPEG need not say where its strips are.
    for (uint32_t i = 0; i < count && compression != COMPRESSION_OJPEG; i++) {
        const uint64_t offset = functions.TIFFGetStrileOffset(tiff, i);
        const uint64_t size = functions.TIFFGetStrileByteCount(tiff, i);
        Cursor data = cursor_from(current.file, offset);
        if (!offset || !size || !cursor_skip(&data, size)) return false;
    }
    return !*current.damage;
}

// libtiff stops once it has enough bytes, so it misses the checksum if damage has made more.
bool tiff_inflates_whole(TIFF *tiff) {
    uint16_t fill_order = FILLORDER_MSB2LSB;
    functions.TIFFGetField(tiff, TIFFTAG_FILLORDER, &fill_order);
    // In the other order, the bytes become a stream only once libtiff has reversed their bits.
    if (fill_order != FILLORDER_MSB2LSB) return true;
    const tmsize_t limit =
        functions.TIFFIsTiled(tiff) ? functions.TIFFTileSize(tiff) : functions.TIFFStripSize(tiff);
    const uint32_t count = count_pieces(tiff);
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *stream = current.file.at + functions.TIFFGetStrileOffset(tiff, i);
        if (!deflate_is_sound(stream, functions.TIFFGetStrileByteCount(tiff, i), (size_t)limit))
            return false;
    }
    return true;
}

TIFF *tiff_open(Cursor file, Error *error) {
    void *library = loader_open(TIFF_LIBRARY);
    if (!(library TIFF_FUNCTIONS(LOADER_AND_FIND))) {
        loader_missing(TIFF_LIBRARY, TIFF_PACKAGE, error);
        return NULL;
    }
    memset(&current, 0, sizeof current);
    current.file = file;
    functions.TIFFSetErrorHandler(note_complaint);
    functions.TIFFSetWarningHandler(note_complaint);
    // In the mode "r" libtiff never calls the second read_bytes, which stands for writing.
    // Without "D" it replaces uneven sizes of uncompressed strips, and so hides a short strip.
    TIFF *tiff = functions.TIFFClientOpen("the file", "rD", NULL, read_bytes, read_bytes, seek,
                                          close_nothing, file_size, map_file, NULL);
    current.opened = true;
    return tiff;
}
