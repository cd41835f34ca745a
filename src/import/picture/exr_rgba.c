// Reads the EXR files that the core cannot: those with DWA compression or subsampled colour.
// OpenEXR's RGBA interface gives only halves, which is all that DWA keeps of a colour. It opens a
// file by its path and knows no layers, so it gets a copy whose channels have their bare names.
#include "import/picture/formats.h"

#include <library_names.h>

#ifdef EXR_CORE_LIBRARY
#include "import/picture/exr.h"
#include "import/picture/samples.h"
#include "platform/bounded.h"

#include <ImfCRgbaFile.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// clang-format off
#define RGBA_FUNCTIONS(X) \
    X(ImfOpenInputFile) X(ImfInputSetFrameBuffer) X(ImfInputReadPixels) X(ImfCloseInputFile)
// clang-format on

static struct { RGBA_FUNCTIONS(LOADER_POINTER) } functions;

// Whether the interface will find the channels that hold the picture, and take no others for them.
static bool finds_the_picture(const Exr *exr) {
    const size_t length = strlen(exr->prefix);
    for (int i = 0; i < exr->channels->num_channels; i++) {
        const char *name = exr->channels->entries[i].name.str;
        if (strncmp(name, exr->prefix, length) != 0) return false;
        const ExrRole role = exr_role(exr, name);
        if (role != EXR_UNUSED && islower((unsigned char)name[length])) return false;
        if (!exr->grey && (role == EXR_LUMA || role == EXR_CHROMA)) return false;
    }
    return !length || !exr->tiled;
}

// Copies the scan lines as they are compressed, under a header that leaves out the layer's name.
static bool write_without_layer(const Exr *exr, const char *path) {
    const ExrCore *core = exr->core;
    exr_context_t copy = NULL;
    exr_attr_box2i_t window;
    int part = 0;
    if (core->exr_start_write(&copy, path, EXR_WRITE_FILE_DIRECTLY, NULL)) return false;
    bool failed = core->exr_add_part(copy, NULL, EXR_STORAGE_SCANLINE, &part) ||
                  core->exr_initialize_required_attr_simple(copy, part, 1, 1, exr->compression) ||
                  core->exr_get_data_window(exr->context, 0, &window) ||
                  core->exr_set_data_window(copy, part, &window);
    for (int i = 0; !failed && i < exr->channels->num_channels; i++) {
        const exr_attr_chlist_entry_t *channel = &exr->channels->entries[i];
        failed = core->exr_add_channel(copy, part, channel->name.str + strlen(exr->prefix),
                                       channel->pixel_type, channel->p_linear, channel->x_sampling,
                                       channel->y_sampling);
    }
    failed = failed || core->exr_write_header(copy);
    for (int64_t row = 0; !failed && row < exr->data.height; row += exr->chunk_height) {
        const int y = (int)(exr->data.y + row);
        exr_chunk_info_t chunk;
        failed = core->exr_read_scanline_chunk_info(exr->context, 0, y, &chunk) ||
                 core->exr_write_scanline_chunk(copy, part, y, exr->file.at + chunk.data_offset,
                                                chunk.packed_size);
    }
    return !core->exr_finish(&copy) && !failed;
}

static bool read_halves(const Exr *exr, const char *path) {
    ImfInputFile *file = functions.ImfOpenInputFile(path);
    if (!file) return false;
    const ExrWindow *data = &exr->data;
    ImfRgba *row = memory_zeroed((size_t)data->width, sizeof *row);
    // The interface wants the address of pixel (0, 0). With a stride of 0, every row lands in
    // `row`.
    const uintptr_t origin = (uintptr_t)row - (uintptr_t)data->x * sizeof *row;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that address may lie outside the row
    bool sound = functions.ImfInputSetFrameBuffer(file, (ImfRgba *)origin, 1, 0);
    for (int64_t y = 0; sound && y < data->height; y++) {
        sound = functions.ImfInputReadPixels(file, (int)(data->y + y), (int)(data->y + y));
        for (int64_t x = 0; x < data->width; x++) {
            const ImfHalf halves[4] = {row[x].r, row[x].g, row[x].b, row[x].a};
            float *rgba = exr_pixel(exr, x, y);
            for (int c = 0; rgba && c < 4; c++) rgba[c] = samples_float(halves[c], sizeof *halves);
        }
    }
    free(row);
    functions.ImfCloseInputFile(file);
    return sound;
}

bool exr_read_as_rgba(const Exr *exr, Error *error) {
    if (!finds_the_picture(exr))
        return UNREAD(error, "DWA or subsampling, with these layers and channels,");
    void *library = loader_open(EXR_LIBRARY);
    if (!(library RGBA_FUNCTIONS(LOADER_AND_FIND)))
        return loader_missing(EXR_LIBRARY, EXR_PACKAGE, error);
    MemoryFile copy;
    const size_t size = *exr->prefix ? 0 : cursor_left(&exr->file);
    if (!bounded_memory_file(exr->file.at, size, &copy, error)) return false;
    const bool sound =
        (!*exr->prefix || write_without_layer(exr, copy.path)) && read_halves(exr, copy.path);
    close(copy.descriptor);
    return sound;
}

#endif
