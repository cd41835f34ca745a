// The entry point: runs the command in Lua, or becomes a child that reads a model or an image.
#include "api/runtime.h"
#include "base/memory.h"
#include "import/decompressor/child.h"
#include "import/picture/child.h"

#include <lauxlib.h>
#include <stdio.h>
#include <string.h>

// Everything about the command line is decided in scripts/matlab/cli/init.lua.
static int run_command(lua_State *L) {
    const lua_Integer count = lua_tointeger(L, 1);
    char *const *arguments = lua_touserdata(L, 2);
    runtime_open(L);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "matlab.cli");
    lua_call(L, 1, 1);
    lua_newtable(L);
    for (lua_Integer i = 0; i < count; i++) {
        lua_pushstring(L, arguments[i]);
        lua_rawseti(L, -2, i);
    }
    lua_call(L, 1, 1);
    return 1;
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], DECOMPRESSOR_CHILD_ARGUMENT) == 0)
        decompressor_child_run(argc - 2, argv + 2);
    if (argc > 1 && strcmp(argv[1], PICTURE_CHILD_ARGUMENT) == 0)
        picture_child_run(argc - 2, argv + 2);
    lua_State *L = luaL_newstate();
    if (!L) memory_exhausted();
    lua_pushcfunction(L, run_command);
    lua_pushinteger(L, argc);
    lua_pushlightuserdata(L, argv);
    const int outcome = lua_pcall(L, 2, 1, 0);
    if (outcome == LUA_ERRMEM) memory_exhausted();
    if (outcome != LUA_OK) fprintf(stderr, "matlab: %s\n", luaL_tolstring(L, -1, NULL));
    runtime_exit(L, outcome == LUA_OK ? (int)lua_tointeger(L, -1) : 1, true);
}
