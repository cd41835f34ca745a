// Lua's bindings for drawing shapes, images and text on a canvas (image/draw).
#include "api/api.h"
#include "image/draw/enlarge.h"
#include "image/draw/font.h"
#include "image/draw/outline.h"

#include <string.h>

// Far outside any image, and small enough that sums of two do not overflow.
#define MAX_COORDINATE 1e8

static float check_coordinate(lua_State *L, int index) {
    return (float)fmax(-MAX_COORDINATE, fmin(luaL_checknumber(L, index), MAX_COORDINATE));
}

// Reads up to four numbers from a list, leaving the rest as they are.
static void read_numbers(lua_State *L, int index, float *numbers) {
    for (int i = 0; i < 4; i++) {
        if (lua_geti(L, index, i + 1) != LUA_TNIL) numbers[i] = check_coordinate(L, -1);
        lua_pop(L, 1);
    }
}

static Paint check_paint(lua_State *L, int index) {
    Paint paint = {{0, 0, 0, 1}};
    read_numbers(L, index, paint.rgba);
    return paint;
}

static Rectangle check_rectangle(lua_State *L, int index) {
    float n[4] = {0, 0, 0, 0};
    read_numbers(L, index, n);
    return (Rectangle){(int)floorf(n[0]), (int)floorf(n[1]), (int)n[2], (int)n[3]};
}

static Image *check_canvas(lua_State *L) {
    Image *image = api_check_image(L, 1);
    luaL_argcheck(L, image->format == PIXELS_8 || image->format == PIXELS_FLOAT, 1, "not a canvas");
    return image;
}

// Reads three arguments: the text, its size and its face.
static TextRun check_text(lua_State *L, int first) {
    static const char *const faces[] = {
        [FONT_REGULAR] = "regular", [FONT_BOLD] = "bold", [FONT_MONO] = "mono", NULL};
    TextRun run = {.size = (float)luaL_checknumber(L, first + 1),
                   .face = (FontFace)luaL_checkoption(L, first + 2, "regular", faces)};
    run.text = luaL_checklstring(L, first, &run.length);
    return run;
}

static int create(lua_State *L) {
    const lua_Integer width = luaL_checkinteger(L, 1), height = luaL_checkinteger(L, 2);
    const Paint paint = check_paint(L, 3);
    Error error;
    if (!image_check_size(width, height, &error)) api_fail(L, "%s", error.message);
    Image **canvas = api_new_image(L);
    *canvas = canvas_create((int)width, (int)height, paint);
    return api_return_image(L, *canvas, &error);
}

static int fill(lua_State *L) {
    canvas_fill(check_canvas(L), check_rectangle(L, 2), check_paint(L, 3));
    return 0;
}

static int disc(lua_State *L) {
    canvas_disc(check_canvas(L), check_coordinate(L, 2), check_coordinate(L, 3),
                check_coordinate(L, 4), check_paint(L, 5));
    return 0;
}

// Reads a list of x, y, x, y and so on. The points are a userdata, so an error cannot leak them.
static const CanvasPoint *check_points(lua_State *L, int index, size_t *count) {
    luaL_checktype(L, index, LUA_TTABLE);
    *count = lua_rawlen(L, index) / 2;
    CanvasPoint *points = lua_newuserdatauv(L, *count * sizeof *points, 0);
    for (size_t i = 0; i < *count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i * 2 + 1);
        lua_rawgeti(L, index, (lua_Integer)i * 2 + 2);
        points[i] = (CanvasPoint){check_coordinate(L, -2), check_coordinate(L, -1)};
        lua_pop(L, 2);
    }
    return points;
}

// fill_outline(canvas, points, paint)
static int fill_outline(lua_State *L) {
    const Paint paint = check_paint(L, 3);
    size_t count = 0;
    const CanvasPoint *points = check_points(L, 2, &count);
    outline_fill(check_canvas(L), points, count, paint);
    return 0;
}

// stroke_outline(canvas, points, paint, width)
static int stroke_outline(lua_State *L) {
    const Paint paint = check_paint(L, 3);
    const float width = check_coordinate(L, 4);
    size_t count = 0;
    const CanvasPoint *points = check_points(L, 2, &count);
    outline_stroke(check_canvas(L), points, count, width, paint);
    return 0;
}

// draw_image(canvas, image, place, clip)
static int draw_image(lua_State *L) {
    const Rectangle place = check_rectangle(L, 3);
    if (place.width > 0 && place.height > 0)
        canvas_draw(check_canvas(L), api_check_image(L, 2), place,
                    lua_isnoneornil(L, 4) ? place : check_rectangle(L, 4));
    return 0;
}

// enlarged(image, width, height)
static int enlarged(lua_State *L) {
    const Image *source = api_check_image(L, 1);
    luaL_argcheck(L, source->format == PIXELS_8 && source->opaque, 1, "not an opaque 8-bit image");
    const lua_Integer width = luaL_checkinteger(L, 2), height = luaL_checkinteger(L, 3);
    Error error;
    if (!image_check_size(width, height, &error)) api_fail(L, "%s", error.message);
    Image **large = api_new_image(L);
    *large = image_enlarged(source, (int)width, (int)height);
    return api_return_image(L, *large, &error);
}

// same_pixels(image, image): whether they store the very same bytes.
static int same_pixels(lua_State *L) {
    const Image *a = api_check_image(L, 1), *b = api_check_image(L, 2);
    bool same = a->width == b->width && a->height == b->height && a->format == b->format;
    for (int y = 0; same && y < a->height; y++)
        same = memcmp(image_row(a, y), image_row(b, y), image_bytes(a) / (size_t)a->height) == 0;
    lua_pushboolean(L, same);
    return 1;
}

// draw_text(canvas, x, baseline, paint, text, size, face): the first character that no font has.
static int draw_text(lua_State *L) {
    const uint32_t missing = font_draw(check_canvas(L), check_text(L, 5), check_coordinate(L, 2),
                                       (int)lroundf(check_coordinate(L, 3)), check_paint(L, 4));
    lua_pushinteger(L, missing);
    return missing != 0;
}

static int text_width(lua_State *L) {
    lua_pushnumber(L, font_measure(check_text(L, 1)));
    return 1;
}

void api_open_canvas(lua_State *L) {
    static const luaL_Reg functions[] = {{"new_canvas", create},
                                         {"fill", fill},
                                         {"disc", disc},
                                         {"fill_outline", fill_outline},
                                         {"stroke_outline", stroke_outline},
                                         {"draw_image", draw_image},
                                         {"enlarged", enlarged},
                                         {"same_pixels", same_pixels},
                                         {"draw_text", draw_text},
                                         {"text_width", text_width},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
