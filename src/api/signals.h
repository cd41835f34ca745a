#pragma once
#include <lua.h>

// Has every signal that ends the process clean up first. One that was ignored stays ignored.
void signals_take_over(lua_State *L);
// From now on an interruption ends the process at once, without asking Lua where it was.
void signals_forget_state(void);
