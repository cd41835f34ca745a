// Loads the embedded Lua library, and keeps its globals apart from those of the user's script.
#include "api/api.h"
#include "base/embedded.h"

#include <lualib.h>
#include <string.h>

// The library keeps the globals that the state began with, and each script gets new ones.

static const char *const LIBRARY_GLOBALS = "matlab.globals";

static void load_module(lua_State *L, const char *name) {
    const char *module = luaL_gsub(L, name, ".", "/");
    const EmbeddedFile *file = embedded_find(lua_pushfstring(L, "scripts/%s.lua", module));
    if (!file) file = embedded_find(lua_pushfstring(L, "scripts/%s/init.lua", module));
    if (!file) api_fail(L, "module '%s' not found", name);
    const char *chunk =
        lua_pushfstring(L, LIBRARY_CHUNK "%s", file->name + strlen("scripts/matlab/"));
    if (luaL_loadbuffer(L, file->data, file->size, chunk) != LUA_OK) lua_error(L);
    lua_getfield(L, LUA_REGISTRYINDEX, LIBRARY_GLOBALS);
    lua_setupvalue(L, -2, 1);
}

// run_module(name): what a new copy of the module returns.
static int run_module(lua_State *L) {
    load_module(L, luaL_checkstring(L, 1));
    lua_call(L, 0, 1);
    return 1;
}

// The library's own `require`, which looks nowhere else.
static int require_module(lua_State *L) {
    const char *name = luaL_checkstring(L, 1);
    if (lua_getfield(L, lua_upvalueindex(1), name) != LUA_TNIL) return 1;
    run_module(L);
    lua_pushvalue(L, -1);
    lua_setfield(L, lua_upvalueindex(1), name);
    return 1;
}

static bool called_by_library(lua_State *L) {
    lua_Debug call;
    return lua_getstack(L, 1, &call) && lua_getinfo(L, "S", &call) && api_is_library(&call);
}

// All strings share one metatable. If the script has replaced a string method, the script gets its
// own version and the library still gets the original.
static int find_string_method(lua_State *L) {
    lua_pushvalue(L, 2);
    lua_gettable(L, lua_upvalueindex(1));
    lua_pushvalue(L, 2);
    lua_rawget(L, lua_upvalueindex(2));
    if (lua_rawequal(L, -1, -2) || !called_by_library(L)) lua_pop(L, 1);
    return 1;
}

static void separate_string_methods(lua_State *L) {
    lua_pushliteral(L, "");
    lua_getmetatable(L, -1);
    lua_newtable(L); // stays a table, which scripts may add to
    lua_newtable(L);
    lua_getglobal(L, "string");
    lua_pushvalue(L, -1);
    lua_setfield(L, -3, "__newindex");
    lua_getfield(L, LUA_REGISTRYINDEX, LIBRARY_GLOBALS);
    lua_getfield(L, -1, "string");
    lua_remove(L, -2);
    lua_pushcclosure(L, find_string_method, 2);
    lua_setfield(L, -2, "__index");
    lua_setmetatable(L, -2);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 2);
}

// Opens the standard library anew, in globals that `load` and `require` use from now on.
static int new_globals(lua_State *L) {
    lua_newtable(L);
    lua_rawseti(L, LUA_REGISTRYINDEX, LUA_RIDX_GLOBALS);
    lua_newtable(L);
    lua_setfield(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
    lua_newtable(L);
    lua_setfield(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    luaL_openlibs(L);
    separate_string_methods(L);
    lua_pushglobaltable(L);
    return 1;
}

// embedded_names(prefix): the names of the embedded files that start with the prefix, without it.
static int embedded_names(lua_State *L) {
    size_t length = 0;
    const char *prefix = luaL_checklstring(L, 1, &length);
    lua_newtable(L);
    lua_Integer count = 0;
    for (const EmbeddedFile *file = embedded_files; file->name; file++) {
        if (strncmp(file->name, prefix, length) != 0) continue;
        lua_pushstring(L, file->name + length);
        lua_rawseti(L, -2, ++count);
    }
    return 1;
}

static int embedded(lua_State *L) {
    const EmbeddedFile *file = embedded_find(luaL_checkstring(L, 1));
    if (!file) return luaL_argerror(L, 1, "no such embedded file");
    lua_pushlstring(L, file->data, file->size);
    return 1;
}

void api_open_library(lua_State *L) {
    static const luaL_Reg functions[] = {{"run_module", run_module},
                                         {"new_globals", new_globals},
                                         {"embedded", embedded},
                                         {"embedded_names", embedded_names},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    lua_pushglobaltable(L);
    lua_setfield(L, LUA_REGISTRYINDEX, LIBRARY_GLOBALS);
    lua_newtable(L);
    lua_pushvalue(L, -2);
    lua_setfield(L, -2, "matlab.core");
    lua_pushcclosure(L, require_module, 1);
    lua_setglobal(L, "require");
}
