#include "import/picture/exr_header.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { IS_TILED = 0x200, IS_DEEP = 0x800, HAS_PARTS = 0x1000, TYPE_HALF = 1, TYPE_FLOAT = 2 };
enum { MAX_MARGIN = 4096 * 4096 };
enum { RED = 1, GREEN = 2, BLUE = 4, RGB = 7, ALPHA = 8, LUMA = 16 };

typedef struct {
    const char *name;
    uint32_t type;
    bool subsampled;
} Channel;

static const char *take_name(Cursor *cursor) {
    const char *name = (const char *)cursor->at;
    return cursor_skip(cursor, strnlen(name, cursor_left(cursor)) + 1) ? name : "";
}

static bool next_channel(Cursor *list, Channel *channel) {
    channel->name = take_name(list);
    channel->type = cursor_little_endian(list, 4);
    cursor_skip(list, 4);
    const uint32_t across = cursor_little_endian(list, 4), down = cursor_little_endian(list, 4);
    channel->subsampled = across != 1 || down != 1;
    return *channel->name && !list->overran;
}

static unsigned role_in(const char *layer, const char *name) {
    static const char *const roles[] = {"R", "G", "B", "A", "Y"};
    const size_t length = strlen(layer);
    if (length && (strncmp(name, layer, length) != 0 || name[length] != '.')) return 0;
    for (unsigned i = 0; i < COUNT_OF(roles); i++)
        if (strcasecmp(name + (length ? length + 1 : 0), roles[i]) == 0) return 1U << i;
    return 0;
}

static unsigned roles_in(const char *layer, Cursor list) {
    unsigned roles = 0;
    for (Channel channel; next_channel(&list, &channel);) roles |= role_in(layer, channel.name);
    return roles;
}

// The channels of no layer, or else Blender's finished picture, or else the only layer in colour.
static bool choose_layer(Cursor channels, Exr *exr, Error *error) {
    const unsigned bare = roles_in("", channels);
    if ((bare & RGB) == RGB || (bare & (RGB | LUMA)) == LUMA) return true;
    size_t found = 0;
    Channel channel;
    for (Cursor list = channels; next_channel(&list, &channel) && found < 1000;) {
        const char *dot = strrchr(channel.name, '.');
        if (!dot || strcasecmp(dot, ".R") != 0) continue;
        snprintf(exr->layer, sizeof exr->layer, "%.*s", (int)(dot - channel.name), channel.name);
        found = strstr(channel.name, "Combined.") ? 1 : found + 1;
        if (strstr(channel.name, "Combined.")) break;
    }
    if (found == 1 && (roles_in(exr->layer, channels) & RGB) == RGB) return true;
    return FAIL(error, "it has no channels R, G and B, or Y, nor one layer that has them");
}

static bool has_channel(Cursor list, const char *name) {
    for (Channel channel; next_channel(&list, &channel);)
        if (strcasecmp(channel.name, name) == 0) return true;
    return false;
}

static bool read_channels(Cursor list, Exr *exr, Error *error) {
    if (!choose_layer(list, exr, error)) return false;
    const unsigned roles = roles_in(exr->layer, list);
    exr->grey = (roles & RGB) != RGB;
    exr->has_alpha = roles & ALPHA;
    if (exr->grey && exr->has_alpha) return UNREAD(error, "grey with alpha");
    if (exr->grey && has_channel(list, "X")) return UNREAD(error, "XYZ colour");
    for (Channel channel; next_channel(&list, &channel);) {
        const unsigned role = role_in(exr->layer, channel.name);
        if (channel.subsampled) return UNREAD(error, "subsampled colour");
        if (role && channel.type != TYPE_HALF && channel.type != TYPE_FLOAT)
            return UNREAD(error, "a channel of integers");
        // ffmpeg would take the image for a grey one.
        if (role == LUMA && !exr->grey) return UNREAD(error, "a channel Y beside R, G and B");
        exr->has_others |= !role;
        exr->pixel_size += channel.type == TYPE_HALF ? 2 : 4;
        exr->pxr24_pixel_size += channel.type == TYPE_HALF ? 2 : channel.type == TYPE_FLOAT ? 3 : 4;
    }
    // On anything else, ffmpeg's DWA decoder fails or makes up the values.
    const bool halves = exr->pixel_size == (exr->has_alpha ? 8 : 6);
    if (exr->compression >= EXR_DWAA && (!halves || exr->has_others || exr->tiled || exr->grey))
        return UNREAD(error, "DWA compression of anything but scan lines of half RGB or RGBA");
    return true;
}

static ExrWindow read_window(Cursor file, Cursor value) {
    const size_t place = (size_t)(value.at - file.at);
    int64_t edges[4];
    for (size_t i = 0; i < 4; i++) edges[i] = (int32_t)cursor_little_endian(&value, 4);
    if (value.overran) return (ExrWindow){0};
    return (ExrWindow){edges[0], edges[1], edges[2] - edges[0] + 1, edges[3] - edges[1] + 1, place};
}

// The margin takes memory, yet no room in the file.
static bool check_windows(const Exr *exr, Error *error) {
    const ExrWindow *data = &exr->data, *display = &exr->display;
    if (!image_check_size(data->width, data->height, error) ||
        !image_check_size(display->width, display->height, error))
        return false;
    const int64_t filled = data->width * data->height;
    const int64_t margin = display->width * display->height - filled;
    return margin <= MAX_MARGIN || margin <= filled ||
           FAIL(error, "its display window is far larger than its data");
}

bool exr_read_header(Cursor file, Exr *exr, Error *error) {
    static const int lines[] = {1, 1, 1, 16, 32, 16, 32, 32, 32, 256};
    Cursor rest = cursor_from(file, 4), channels = {file.at, file.at, false}, tiles = channels;
    const uint32_t flags = cursor_little_endian(&rest, 4);
    if (flags & (IS_DEEP | HAS_PARTS)) return UNREAD(error, "a deep or multi-part image");
    *exr = (Exr){.tiled = flags & IS_TILED};
    for (const char *name = take_name(&rest); *name; name = take_name(&rest)) {
        take_name(&rest);
        Cursor value = cursor_take(&rest, cursor_little_endian(&rest, 4));
        if (strcmp(name, "channels") == 0) channels = value;
        if (strcmp(name, "tiles") == 0) tiles = value;
        if (strcmp(name, "dataWindow") == 0) exr->data = read_window(file, value);
        if (strcmp(name, "displayWindow") == 0) exr->display = read_window(file, value);
        if (strcmp(name, "compression") == 0) exr->compression = cursor_byte(&value);
    }
    if (rest.overran || !exr->data.place || !exr->display.place) return false;
    if (exr->compression > EXR_DWAB) return UNREAD(error, "its compression");
    exr->channels = channels;
    exr->offsets = rest;
    exr->tile_width = exr->tiled ? cursor_little_endian(&tiles, 4) : exr->data.width;
    exr->tile_height =
        exr->tiled ? cursor_little_endian(&tiles, 4) : (uint32_t)lines[exr->compression];
    exr->level_mode_place = (size_t)(tiles.at - file.at);
    return check_windows(exr, error) && (!exr->tiled || cursor_skip(&tiles, 1)) &&
           image_check_size(exr->tile_width, exr->tile_height, error) &&
           read_channels(channels, exr, error);
}

void exr_hide_other_channels(Cursor file, const Exr *exr, uint8_t *copy) {
    Cursor list = exr->channels;
    for (Channel channel; next_channel(&list, &channel);) {
        const size_t place = (size_t)((const uint8_t *)channel.name - file.at);
        if (!role_in(exr->layer, channel.name)) copy[place + strlen(channel.name) - 1] = '_';
    }
}
