// Lua's bindings for the window: opening it, reading its events and showing an image in it.
#include "platform/window.h"
#include "api/api.h"
#include "render/gl/present.h"

static Presenter *check_presenter(lua_State *L) {
    Presenter *presenter = luaL_checkudata(L, 1, "window");
    luaL_argcheck(L, presenter->window, 1, "the window is closed");
    return presenter;
}

static int close_window(lua_State *L) {
    Presenter *presenter = luaL_checkudata(L, 1, "window");
    if (presenter->window) window_close(presenter->window);
    *presenter = (Presenter){0};
    return 0;
}

static int open_window(lua_State *L) {
    const char *title = luaL_checkstring(L, 1);
    const int width = (int)luaL_checkinteger(L, 2), height = (int)luaL_checkinteger(L, 3);
    Presenter *presenter = api_new(L, "window", sizeof *presenter);
    Error error;
    if (!device_start(api_device(L), &error)) api_fail(L, "%s", error.message);
    // GLFW briefly makes its new context current, which fails while an EGL context is current.
    device_make_current(api_device(L), false);
    presenter->window = window_open(title, width, height, true, &error);
    device_make_current(api_device(L), true);
    return presenter->window ? 1 : api_refuse(L, &error);
}

static int size(lua_State *L) {
    const WindowSize pixels = window_size(check_presenter(L)->window);
    lua_pushinteger(L, pixels.width);
    lua_pushinteger(L, pixels.height);
    lua_pushnumber(L, pixels.scale);
    return 3;
}

// window_events(window, seconds to wait)
static int events(lua_State *L) {
    static const char *const kinds[] = {EVENT_KINDS(AS_NAME)};
    Window *window = check_presenter(L)->window;
    window_wait(window, luaL_checknumber(L, 2));
    lua_newtable(L);
    Event event;
    for (lua_Integer count = 1; window_next_event(window, &event); count++) {
        lua_newtable(L);
        api_set_string(L, "kind", kinds[event.kind]);
        api_set_string(L, "name", event.name);
        api_set_number(L, "x", event.x);
        api_set_number(L, "y", event.y);
        api_set_number(L, "amount", event.amount);
        lua_rawseti(L, -2, count);
    }
    return 1;
}

static int present(lua_State *L) {
    const Image *image = api_check_image(L, 2);
    luaL_argcheck(L, image->format == PIXELS_8, 2, "not an 8-bit image");
    Error error;
    if (!present_image(api_device(L), check_presenter(L), image, &error))
        api_fail(L, "%s", error.message);
    return 0;
}

void api_open_window(lua_State *L) {
    static const luaL_Reg functions[] = {{"open_window", open_window},
                                         {"window_size", size},
                                         {"window_events", events},
                                         {"present", present},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "window", close_window);
}
