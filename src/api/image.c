// The Lua bindings for images: loading, making, reading, saving and comparing them.
#include "api/api.h"
#include "base/parallel.h"
#include "image/codec/guess.h"
#include "image/codec/saver.h"
#include "image/draw/canvas.h"
#include "image/metrics/changes.h"
#include "image/metrics/metrics.h"
#include "import/picture/picture.h"

Image **api_new_image(lua_State *L) {
    return api_new(L, "image", sizeof(Image *));
}

Image *api_check_image(lua_State *L, int index) {
    Image *image = *(Image **)luaL_checkudata(L, index, "image");
    if (!image) api_fail(L, "this image has been freed");
    return image;
}

static int release(lua_State *L) {
    Image **image = luaL_checkudata(L, 1, "image");
    image_release(*image);
    *image = NULL;
    return 0;
}

int api_return_image(lua_State *L, const Image *image, const Error *error) {
    if (!image) return api_refuse(L, error);
    api_account(L, image_bytes(image));
    return 1;
}

typedef struct {
    const char *path;
    Image **image;
    Error warning, error;
} Load;

static void load_one(void *loads, size_t index) {
    Load *load = (Load *)loads + index;
    *load->image = picture_load(load->path, &load->warning, &load->error);
}

// load_images(paths): a list of each image, or of the reason why it cannot be read, and a table
// of the warnings by the same numbers.
static int load_images(lua_State *L) {
    const size_t count = (size_t)luaL_len(L, 1);
    Load *loads = api_new(L, NULL, count * sizeof *loads);
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        loads[i].path = api_check_path(L, -1);
        loads[i].image = api_new_image(L);
        lua_rawseti(L, -3, (lua_Integer)i + 1);
        lua_pop(L, 1);
    }
    parallel_for(count, load_one, loads);
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        if (*loads[i].image) {
            bytes += image_bytes(*loads[i].image);
        } else {
            lua_pushstring(L, loads[i].error.message);
            lua_rawseti(L, -2, (lua_Integer)i + 1);
        }
    }
    api_account(L, bytes);
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        if (!*loads[i].image || !*loads[i].warning.message) continue;
        lua_pushstring(L, loads[i].warning.message);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 2;
}

// decode_image(bytes, name): the image and perhaps a warning, or nil and the reason.
static int decode(lua_State *L) {
    size_t size = 0;
    const char *bytes = luaL_checklstring(L, 1, &size);
    const char *name = luaL_optstring(L, 2, "a built-in texture");
    Image **image = api_new_image(L);
    Error warning, error;
    *image = picture_decode(bytes, size, name, &warning, &error);
    const int results = api_return_image(L, *image, &error);
    if (!*image || !*warning.message) return results;
    lua_pushstring(L, warning.message);
    return 2;
}

static int forbid_guesses(lua_State *L) {
    (void)L;
    guess_forbid();
    return 0;
}

// Takes what the function returned from the stack, above `base`. Returns whether that had alpha.
static bool take_pixel(lua_State *L, int base, int x, int y, float *rgba) {
    int count = lua_gettop(L) - base;
    if (count > 1 && lua_isnil(L, -1)) count--;
    Vector color = {0, 0, 0};
    bool sound = count == 1 || count == 3 || count == 4;
    if (count != 1 || !api_to_vector(L, base + 1, &color)) {
        for (int i = 1; i <= count; i++)
            sound &= lua_type(L, base + i) == LUA_TNUMBER &&
                     fabs(lua_tonumber(L, base + i)) <= MESH_MAX_COORDINATE;
        if (!sound)
            api_fail(L,
                     "ml.image: at pixel (%d, %d) the function must return finite numbers: "
                     "r, g, b and perhaps a, or one grey",
                     x, y);
        const int step = count > 1;
        color = (Vector){lua_tonumber(L, base + 1), lua_tonumber(L, base + 1 + step),
                         lua_tonumber(L, base + 1 + 2 * step)};
    }
    vector_store(color, rgba);
    rgba[3] = count == 4 ? (float)lua_tonumber(L, base + 4) : 1;
    lua_settop(L, base);
    return count == 4;
}

static int generate(lua_State *L) {
    const lua_Integer width = luaL_checkinteger(L, 1), height = luaL_checkinteger(L, 2);
    Error error;
    if (!image_check_size(width, height, &error)) api_fail(L, "%s", error.message);
    Image **slot = api_new_image(L);
    Image *image = *slot = image_create((int)width, (int)height, PIXELS_FLOAT);
    image->opaque = true;
    const int base = lua_gettop(L);
    float *rgba = image->pixels;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++, rgba += 4) {
            lua_pushvalue(L, 3);
            lua_pushinteger(L, x);
            lua_pushinteger(L, y);
            lua_call(L, 2, LUA_MULTRET);
            if (take_pixel(L, base, x, y, rgba)) image->opaque = false;
        }
    }
    return api_return_image(L, image, &error);
}

static int size(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    lua_pushinteger(L, image->width);
    lua_pushinteger(L, image->height);
    lua_pushboolean(L, image->opaque);
    return 3;
}

static int pixel(lua_State *L) {
    if (!luaL_testudata(L, 1, "image")) api_fail(L, "call it with a colon: image:pixel(x, y)");
    const Image *image = api_check_image(L, 1);
    int whole_x = 0, whole_y = 0;
    const lua_Integer x = lua_tointegerx(L, 2, &whole_x), y = lua_tointegerx(L, 3, &whole_y);
    if (!whole_x || !whole_y) api_fail(L, "image:pixel needs two whole numbers, x and y");
    if (x < 0 || y < 0 || x >= image->width || y >= image->height)
        api_fail(L,
                 "pixel (%lld, %lld) is out of range: a %dx%d image runs from (0, 0) to (%d, %d)",
                 x, y, image->width, image->height, image->width - 1, image->height - 1);
    float rgba[4];
    image_read(image, (int)x, (int)y, 1, rgba);
    // Divided again in double precision, so that a byte reads as exactly n / 255.
    const double steps = image->format == PIXELS_16 ? 65535 : 255;
    for (int c = 0; c < 4; c++)
        lua_pushnumber(L, image->format == PIXELS_FLOAT ? rgba[c] : round(rgba[c] * steps) / steps);
    return 4;
}

static int save(lua_State *L) {
    Image *image = api_check_image(L, 1);
    const char *path = api_check_path(L, 2);
    Error error;
    if (saver_start(image, path, api_push_where(L), &error)) return 0;
    lua_pushstring(L, error.message);
    return lua_error(L);
}

static int holds_normals(lua_State *L) {
    lua_pushboolean(L, image_holds_normals(api_check_image(L, 1)));
    return 1;
}

// image_is_clear(image): whether alpha is 0 everywhere, and whether that hides several colours.
static int is_clear(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    const bool clear = image_is_clear(image);
    lua_pushboolean(L, clear);
    lua_pushboolean(L, clear && !image_is_one_color(image));
    return 2;
}

static int opaque_copy(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    Image **copy = api_new_image(L);
    *copy = image_opaque_copy(image);
    return api_return_image(L, *copy, NULL);
}

// image_seems_upside_down(reference, test)
static int seems_upside_down(lua_State *L) {
    const Image *reference = api_check_image(L, 1), *test = api_check_image(L, 2);
    lua_pushboolean(L, reference->width == test->width && reference->height == test->height &&
                           changes_suggest_upside_down(reference, test));
    return 1;
}

static void set_if_defined(lua_State *L, const char *key, double value) {
    if (!isnan(value)) api_set_number(L, key, value);
}

#define SET_METRIC(name, worse) set_if_defined(L, #name, metrics.name);

// compare_images(reference, test, tolerance)
static int compare(lua_State *L) {
    const Image *reference = api_check_image(L, 1), *test = api_check_image(L, 2);
    const double tolerance = luaL_optnumber(L, 3, 0);
    lua_newtable(L);
    Image **map = api_new_image(L);
    Metrics metrics;
    Error error;
    *map = metrics_compare(reference, test, tolerance, &metrics, &error);
    if (!*map) return api_refuse(L, &error);
    api_account(L, image_bytes(*map));
    lua_setfield(L, -2, "map");
    METRICS(SET_METRIC)
    if (metrics.max > 0) {
        api_set_number(L, "worst_x", metrics.worst_x);
        api_set_number(L, "worst_y", metrics.worst_y);
    }
    lua_pushstring(L, metrics.backdrop);
    lua_setfield(L, -2, "backdrop");
    return 1;
}

typedef struct {
    Image *canvas;
    const Image *source;
    Rectangle place;
} Tile;

static void draw_tile(void *tiles, size_t index) {
    const Tile *tile = (const Tile *)tiles + index;
    canvas_draw(tile->canvas, tile->source, tile->place, tile->place);
}

// draw_tiles(canvas, tiles): each is { image, x, y, width, height } in whole pixels. They are drawn
// on all cores, so they must not overlap.
static int draw_tiles(lua_State *L) {
    Image *canvas = api_check_image(L, 1);
    luaL_argcheck(L, canvas->format == PIXELS_8, 1, "not a canvas");
    const size_t count = (size_t)luaL_len(L, 2);
    Tile *tiles = api_new(L, NULL, count * sizeof *tiles);
    for (size_t i = 0; i < count; i++) {
        lua_geti(L, 2, (lua_Integer)i + 1);
        const int tile = lua_gettop(L);
        for (int field = 1; field <= 5; field++) lua_geti(L, tile, field);
        tiles[i] =
            (Tile){canvas,
                   api_check_image(L, tile + 1),
                   {(int)luaL_checkinteger(L, tile + 2), (int)luaL_checkinteger(L, tile + 3),
                    (int)luaL_checkinteger(L, tile + 4), (int)luaL_checkinteger(L, tile + 5)}};
        lua_settop(L, tile - 1);
    }
    parallel_for(count, draw_tile, tiles);
    return 0;
}

// The heat palette from 0 to 1, as a picture for a legend.
static int heat_ramp(lua_State *L) {
    Image **ramp = api_new_image(L);
    *ramp = image_create(256, 1, PIXELS_HEAT);
    (*ramp)->opaque = true;
    for (int i = 0; i < 256; i++) ((uint8_t *)(*ramp)->pixels)[i] = (uint8_t)i;
    return 1;
}

void api_open_image(lua_State *L) {
    static const luaL_Reg functions[] = {{"load_images", load_images},
                                         {"decode_image", decode},
                                         {"generate_image", generate},
                                         {"image_size", size},
                                         {"image_pixel", pixel},
                                         {"save_image", save},
                                         {"image_holds_normals", holds_normals},
                                         {"forbid_image_guesses", forbid_guesses},
                                         {"image_is_clear", is_clear},
                                         {"image_opaque_copy", opaque_copy},
                                         {"image_seems_upside_down", seems_upside_down},
                                         {"compare_images", compare},
                                         {"draw_tiles", draw_tiles},
                                         {"heat_ramp", heat_ramp},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "image", release);
}
