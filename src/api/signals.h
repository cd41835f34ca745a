// Handles the signals that end the process, so that no unfinished file or child is left behind.
#pragma once
#include <lua.h>

// Installs the handlers. A signal that the process inherited as ignored stays ignored.
void signals_take_over(lua_State *L);
// From now on an interruption ends the process at once, without asking Lua where it was.
void signals_forget_state(void);
