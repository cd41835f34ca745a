// Starts and ends a run of the Lua interpreter.
#pragma once
#include <lua.h>
#include <stdbool.h>

// Opens Lua's libraries, `matlab.core` and the embedded modules, and takes over signals.
void runtime_open(lua_State *L);
// Finishes what is still being written and ends the process, with status 1 if that fails.
_Noreturn void runtime_exit(lua_State *L, int status, bool close_state);
