// Reads EXR with OpenEXR's C core, which keeps floats whole. It runs in the child.
#include "import/picture/formats.h"

#include <library_names.h>

#ifdef EXR_CORE_LIBRARY
#include "import/picture/exr.h"
#include "import/picture/samples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// The part of the display window that has no data takes memory, yet no room in the file.
enum { MAX_MARGIN = 4096 * 4096 };

static ExrCore functions;

ExrRole exr_role(const Exr *exr, const char *channel) {
    static const char *const names[] = {"R", "G", "B", "A", "Y", "RY"};
    const size_t length = strlen(exr->prefix);
    for (size_t i = 0; i < COUNT_OF(names) && strncmp(channel, exr->prefix, length) == 0; i++)
        if (strcasecmp(channel + length, names[i]) == 0) return (ExrRole)i;
    return EXR_UNUSED;
}

static bool has_role(const Exr *exr, ExrRole role) {
    for (int i = 0; i < exr->channels->num_channels; i++)
        if (exr_role(exr, exr->channels->entries[i].name.str) == role) return true;
    return false;
}

static bool has_rgb(const Exr *exr) {
    return has_role(exr, EXR_RED) && has_role(exr, EXR_GREEN) && has_role(exr, EXR_BLUE);
}

// The channels of no layer, or else Blender's finished picture, or else the only layer in colour.
static bool choose_layer(Exr *exr, Error *error) {
    const bool some_color =
        has_role(exr, EXR_RED) || has_role(exr, EXR_GREEN) || has_role(exr, EXR_BLUE);
    exr->grey = !some_color && has_role(exr, EXR_LUMA);
    if (exr->grey || has_rgb(exr)) return true;
    int layers = 0;
    for (int i = 0; i < exr->channels->num_channels; i++) {
        const char *name = exr->channels->entries[i].name.str, *dot = strrchr(name, '.');
        if (!dot || strcasecmp(dot, ".R") != 0) continue;
        snprintf(exr->prefix, sizeof exr->prefix, "%.*s", (int)(dot + 1 - name), name);
        layers++;
        if (strstr(name, "Combined.") && has_rgb(exr)) return true;
    }
    return (layers == 1 && has_rgb(exr)) ||
           FAIL(error, "it has no channels R, G and B, or Y, nor one layer that has them");
}

static bool read_channels(Exr *exr, Error *error) {
    if (functions.exr_get_channels(exr->context, 0, &exr->channels) || !choose_layer(exr, error))
        return false;
    exr->has_alpha = has_role(exr, EXR_ALPHA);
    // OpenEXR's usual way to store XYZ is in the channels R, G and B, with X as the red primary.
    exr_attr_chromaticities_t primaries;
    if (!functions.exr_attr_get_chromaticities(exr->context, 0, "chromaticities", &primaries) &&
        primaries.red_x == 1 && primaries.red_y == 0)
        return UNREAD(error, "XYZ colour");
    for (int i = 0; i < exr->channels->num_channels; i++) {
        const exr_attr_chlist_entry_t *channel = &exr->channels->entries[i];
        exr->subsampled |= channel->x_sampling != 1 || channel->y_sampling != 1;
        if (exr->grey && strcasecmp(channel->name.str, "X") == 0)
            return UNREAD(error, "XYZ colour");
        if (exr_role(exr, channel->name.str) != EXR_UNUSED && channel->pixel_type == EXR_PIXEL_UINT)
            return UNREAD(error, "a channel of integers");
    }
    if (exr->grey && has_role(exr, EXR_CHROMA) && !exr->subsampled)
        return UNREAD(error, "chroma that is not subsampled");
    return true;
}

static ExrWindow window_of(exr_attr_box2i_t box) {
    return (ExrWindow){box.min.x, box.min.y, (int64_t)box.max.x - box.min.x + 1,
                       (int64_t)box.max.y - box.min.y + 1};
}

static bool read_windows(Exr *exr, Error *error) {
    exr_attr_box2i_t data, display;
    if (functions.exr_get_data_window(exr->context, 0, &data) ||
        functions.exr_get_display_window(exr->context, 0, &display))
        return false;
    exr->data = window_of(data);
    exr->display = window_of(display);
    if (!image_check_size(exr->data.width, exr->data.height, error) ||
        !image_check_size(exr->display.width, exr->display.height, error))
        return false;
    const int64_t filled = exr->data.width * exr->data.height;
    const int64_t margin = exr->display.width * exr->display.height - filled;
    return margin <= MAX_MARGIN || margin <= filled ||
           FAIL(error, "its display window is far larger than its data");
}

static bool read_storage(Exr *exr, Error *error) {
    exr_storage_t storage = EXR_STORAGE_SCANLINE;
    if (functions.exr_get_storage(exr->context, 0, &storage) ||
        functions.exr_get_compression(exr->context, 0, &exr->compression))
        return false;
    exr->tiled = storage == EXR_STORAGE_TILED;
    if (!exr->tiled && storage != EXR_STORAGE_SCANLINE) return UNREAD(error, "a deep image");
    uint32_t width = 0, height = 0;
    int32_t lines = 0;
    if (exr->tiled ? functions.exr_get_tile_descriptor(exr->context, 0, &width, &height, NULL, NULL)
                   : functions.exr_get_scanlines_per_chunk(exr->context, 0, &lines))
        return false;
    exr->chunk_width = exr->tiled ? width : exr->data.width;
    exr->chunk_height = exr->tiled ? height : (int64_t)lines;
    return image_check_size(exr->chunk_width, exr->chunk_height, error);
}

// Chunks are counted along the rows of the largest level. Returns false past the last one.
static bool place_chunk(const Exr *exr, int64_t index, ExrWindow *place) {
    const int64_t across = (exr->data.width + exr->chunk_width - 1) / exr->chunk_width;
    place->x = index % across * exr->chunk_width;
    place->y = index / across * exr->chunk_height;
    const int64_t width = exr->data.width - place->x, height = exr->data.height - place->y;
    place->width = width < exr->chunk_width ? width : exr->chunk_width;
    place->height = height < exr->chunk_height ? height : exr->chunk_height;
    return height > 0;
}

// Fails unless the chunk lies within the file.
static bool find_chunk(const Exr *exr, const ExrWindow *place, exr_chunk_info_t *chunk) {
    const int column = (int)(place->x / exr->chunk_width),
              row = (int)(place->y / exr->chunk_height);
    if (exr->tiled ? functions.exr_read_tile_chunk_info(exr->context, 0, column, row, 0, 0, chunk)
                   : functions.exr_read_scanline_chunk_info(exr->context, 0,
                                                            (int)(exr->data.y + place->y), chunk))
        return false;
    Cursor data = cursor_from(exr->file, chunk->data_offset);
    return chunk->packed_size && cursor_skip(&data, chunk->packed_size);
}

static bool has_every_chunk(const Exr *exr) {
    ExrWindow place;
    exr_chunk_info_t chunk;
    for (int64_t i = 0; place_chunk(exr, i, &place); i++)
        if (!find_chunk(exr, &place, &chunk)) return false;
    return true;
}

// Each row of a chunk holds all its samples of the first channel, then of the second, and so on.
static bool store_chunk(const Exr *exr, const ExrWindow *place, Cursor samples) {
    if (exr->subsampled) return true;
    for (int64_t y = place->y; y < place->y + place->height; y++) {
        for (int i = 0; i < exr->channels->num_channels; i++) {
            const exr_attr_chlist_entry_t *channel = &exr->channels->entries[i];
            const int size = channel->pixel_type == EXR_PIXEL_HALF ? 2 : 4;
            Cursor row = cursor_take(&samples, (uint64_t)(place->width * size));
            const ExrRole role = exr_role(exr, channel->name.str);
            const bool grey = exr->grey && role == EXR_LUMA;
            for (int64_t x = 0; (grey || role <= EXR_ALPHA) && x < place->width; x++) {
                const float value = samples_float(cursor_little_endian(&row, size), (size_t)size);
                float *rgba = exr_pixel(exr, place->x + x, y);
                if (rgba && grey) rgba[0] = rgba[1] = rgba[2] = value;
                if (rgba && !grey) rgba[role] = value;
            }
        }
    }
    return !samples.overran && !cursor_left(&samples);
}

// The core's own last step can neither crop to the display window nor spread Y over three channels.
static exr_result_t leave_unpacked(exr_decode_pipeline_t *decoder) {
    (void)decoder;
    return EXR_ERR_SUCCESS;
}

static bool read_chunk(const Exr *exr, const ExrWindow *place, exr_decode_pipeline_t *decoder) {
    exr_chunk_info_t chunk;
    if (!find_chunk(exr, place, &chunk)) return false;
    // A chunk that compression would not shrink is stored as it is.
    if (exr->compression == EXR_COMPRESSION_NONE || chunk.packed_size >= chunk.unpacked_size) {
        Cursor stored = cursor_from(exr->file, chunk.data_offset);
        return chunk.packed_size == chunk.unpacked_size &&
               store_chunk(exr, place, cursor_take(&stored, chunk.packed_size));
    }
    if (decoder->channels ? functions.exr_decoding_update(exr->context, 0, &chunk, decoder)
                          : functions.exr_decoding_initialize(exr->context, 0, &chunk, decoder))
        return false;
    if (functions.exr_decoding_choose_default_routines(exr->context, 0, decoder)) return false;
    decoder->unpack_and_convert_fn = leave_unpacked;
    if (functions.exr_decoding_run(exr->context, 0, decoder)) return false;
    const uint8_t *samples = decoder->unpacked_buffer;
    return store_chunk(exr, place, (Cursor){samples, samples + chunk.unpacked_size, false});
}

static bool read_chunks(const Exr *exr) {
    exr_decode_pipeline_t decoder = EXR_DECODE_PIPELINE_INITIALIZER;
    ExrWindow place;
    bool sound = true;
    for (int64_t i = 0; sound && place_chunk(exr, i, &place); i++)
        sound = read_chunk(exr, &place, &decoder);
    functions.exr_decoding_destroy(exr->context, &decoder);
    return sound;
}

// The core of OpenEXR 3.1.5 cannot decompress DWA, and no version rebuilds subsampled colour. It
// still goes through a subsampled file, since the RGBA interface does not notice a short chunk.
static bool read_pixels(const Exr *exr, Error *error) {
    if (exr->compression == EXR_COMPRESSION_DWAA || exr->compression == EXR_COMPRESSION_DWAB)
        return exr_read_as_rgba(exr, error);
    return read_chunks(exr) && (!exr->subsampled || exr_read_as_rgba(exr, error));
}

static Image *read_image(Exr *exr, Budget *budget, Error *error) {
    const int64_t shown = exr->display.width * exr->display.height;
    const int64_t stored = exr->data.width * exr->data.height;
    if (!budget_covers(budget, sizeof(float[4]) * (uint64_t)(shown > stored ? shown : stored)))
        return NULL;
    float *pixels = memory_zeroed((size_t)shown, sizeof(float[4]));
    exr->image =
        image_adopt((int)exr->display.width, (int)exr->display.height, PIXELS_FLOAT, pixels);
    if (!read_pixels(exr, error)) {
        image_release(exr->image);
        return NULL;
    }
    for (float *rgba = pixels; rgba < pixels + 4 * shown; rgba += 4) {
        if (!exr->has_alpha) rgba[3] = 1;
        samples_unpremultiply(rgba);
    }
    return exr->image;
}

static int64_t read_bytes(exr_const_context_t context, void *file, void *bytes, uint64_t count,
                          uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)context, (void)report;
    Cursor rest = cursor_from(*(const Cursor *)file, offset);
    const Cursor taken = cursor_take(&rest, count);
    memcpy(bytes, taken.at, cursor_left(&taken));
    return (int64_t)cursor_left(&taken);
}

static int64_t file_size(exr_const_context_t context, void *file) {
    (void)context;
    return (int64_t)cursor_left(file);
}

static void ignore_message(exr_const_context_t context, exr_result_t code, const char *message) {
    (void)context, (void)code, (void)message;
}

Image *exr_read(Cursor file, Budget *budget, Error *error) {
    void *library = loader_open(EXR_CORE_LIBRARY);
    if (!(library EXR_FUNCTIONS(LOADER_AND_FIND))) {
        loader_missing(EXR_CORE_LIBRARY, EXR_CORE_PACKAGE, error);
        return NULL;
    }
    Exr exr = {.core = &functions, .file = file};
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = ignore_message;
    settings.user_data = &exr.file;
    settings.read_fn = read_bytes;
    settings.size_fn = file_size;
    if (functions.exr_start_read(&exr.context, "the file", &settings)) return NULL;
    const bool sound = read_windows(&exr, error) && read_storage(&exr, error) &&
                       read_channels(&exr, error) && has_every_chunk(&exr);
    Image *image = sound ? read_image(&exr, budget, error) : NULL;
    functions.exr_finish(&exr.context);
    return image;
}

#else

Image *exr_read(Cursor file, Budget *budget, Error *error) {
    (void)file, (void)budget;
    error_set(error, "this program was built without OpenEXR 3.1 or later (the package "
                     "libopenexr-dev); convert the file to PFM or a float TIFF");
    return NULL;
}

#endif
