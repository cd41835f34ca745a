// Lua's bindings for listing the GPUs, and for choosing one before OpenGL starts.
#include "api/api.h"

static Device *check_not_started(lua_State *L) {
    Device *device = api_device(L);
    if (device->attempted) api_fail(L, "OpenGL has been started already");
    return device;
}

// choose_gpu(asker, wanted): `asker` names the flag or variable that asked, for error messages.
static int choose_gpu(lua_State *L) {
    gpus_choose(&check_not_started(L)->choice, luaL_checkstring(L, 1), luaL_checkstring(L, 2));
    return 0;
}

// Starts OpenGL, and lists every device. OpenGL must not have been started yet.
static int list_gpus(lua_State *L) {
    Device *device = check_not_started(L);
    GpuList list;
    gpus_list(&list);
    Error error;
    if (!device_start(device, &error)) api_fail(L, "%s", error.message);
    const int in_use = device->headless.context ? headless_device_of(&device->headless) : -1;
    lua_newtable(L);
    for (int i = 0; i < list.count; i++) {
        lua_newtable(L);
        api_set_integer(L, "number", i);
        if (list.at[i].renderer[0]) api_set_string(L, "renderer", list.at[i].renderer);
        lua_pushboolean(L, list.at[i].software);
        lua_setfield(L, -2, "software");
        lua_pushboolean(L, i == in_use);
        lua_setfield(L, -2, "in_use");
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

void api_open_gpus(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"choose_gpu", choose_gpu}, {"list_gpus", list_gpus}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
