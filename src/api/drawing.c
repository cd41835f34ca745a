// Lua's bindings for a plot's vector drawing, which becomes an image, an SVG or a PDF.
#include "image/draw/drawing.h"

#include "api/api.h"

// Reads a list of numbers from the shape on top of the stack. The table under the shape keeps the
// copy from being collected.
static Doubles read_numbers(lua_State *L, const char *key) {
    const size_t count = lua_getfield(L, -1, key) == LUA_TTABLE ? lua_rawlen(L, -1) : 0;
    double *values = api_new(L, NULL, count * sizeof *values);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, -2, (lua_Integer)i + 1);
        values[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    luaL_ref(L, -4);
    lua_pop(L, 1);
    return (Doubles){values, count};
}

static Shape read_shape(lua_State *L) {
    Shape shape = {0};
    shape.points = read_numbers(L, "points");
    shape.color = read_numbers(L, "color");
    shape.dashes = read_numbers(L, "dashes");
    luaL_argcheck(L, shape.points.count >= 2 && shape.color.count == 3, 1, "not a shape");
    const int at = lua_gettop(L);
    lua_getfield(L, at, "width");
    shape.width = lua_tonumber(L, -1);
    lua_getfield(L, at, "size");
    shape.text.size = (float)lua_tonumber(L, -1);
    shape.text.face = lua_getfield(L, at, "face") == LUA_TNIL ? FONT_REGULAR : FONT_BOLD;
    shape.upwards = lua_getfield(L, at, "upwards") != LUA_TNIL;
    if (lua_getfield(L, at, "text") == LUA_TSTRING)
        shape.text.text = lua_tolstring(L, -1, &shape.text.length);
    lua_settop(L, at);
    return shape;
}

// Reads four arguments: shapes, width, height and scale. The result points into the Lua stack.
static Drawing check_drawing(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    const size_t count = lua_rawlen(L, 1);
    Shape *shapes = api_new(L, NULL, count * sizeof *shapes);
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        shapes[i] = read_shape(L);
        lua_pop(L, 1);
    }
    return (Drawing){(int)luaL_checkinteger(L, 2), (int)luaL_checkinteger(L, 3),
                     luaL_checknumber(L, 4), shapes, count};
}

static int to_image(lua_State *L) {
    const Drawing drawing = check_drawing(L);
    Error error;
    Image **image = api_new_image(L);
    *image = drawing_to_image(&drawing, &error);
    return api_return_image(L, *image, &error);
}

// encode_drawing(shapes, width, height, scale, format): the file's bytes.
static int encode(lua_State *L) {
    static const char *const formats[] = {[DRAWING_SVG] = "svg", [DRAWING_PDF] = "pdf", NULL};
    const DrawingFormat format = (DrawingFormat)luaL_checkoption(L, 5, NULL, formats);
    const Drawing drawing = check_drawing(L);
    Error error;
    Buffer file = {0};
    const bool encoded = drawing_encode(&drawing, format, &file, &error);
    if (encoded) lua_pushlstring(L, file.data, file.size);
    buffer_free(&file);
    return encoded ? 1 : api_refuse(L, &error);
}

void api_open_drawing(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"drawing_to_image", to_image}, {"encode_drawing", encode}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
