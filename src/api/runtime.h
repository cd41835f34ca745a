#pragma once
#include <lua.h>

// Opens Lua's libraries, `matlab.core` and the embedded modules, and takes over Ctrl-C.
void runtime_open(lua_State *L);
// Finishes what is still being written and closes the state. Returns the exit status.
int runtime_close(lua_State *L, int status);
