// Lua's bindings for a reflection model's GLSL, which owns the programs compiled from it.
#include "api/api.h"

#include <stdlib.h>

ReflectionCode *api_check_reflection_code(lua_State *L, int index) {
    return luaL_checkudata(L, index, "reflection_code");
}

static int release(lua_State *L) {
    ReflectionCode *code = api_check_reflection_code(L, 1);
    program_cache_free(&code->programs);
    free(code->source);
    *code = (ReflectionCode){0};
    return 0;
}

static int create(lua_State *L) {
    const char *source = luaL_checkstring(L, 1);
    ReflectionCode *code = api_new(L, "reflection_code", sizeof *code);
    code->source = memory_string(source);
    // About what a driver keeps for a few compiled variants.
    api_account(L, (size_t)4 << 20);
    return 1;
}

// rejected_while(code): "compiling", "linking" or "looping" if the code has failed, and else nil.
static int rejected_while(lua_State *L) {
    static const char *const steps[] = {[NOT_REJECTED] = NULL,
                                        [REJECTED_COMPILING] = "compiling",
                                        [REJECTED_LINKING] = "linking",
                                        [REJECTED_LOOPING] = "looping"};
    lua_pushstring(L, steps[renderer_rejection(api_renderer(L), api_check_reflection_code(L, 1))]);
    return 1;
}

void api_open_reflection(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"new_reflection_code", create}, {"rejected_while", rejected_while}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "reflection_code", release);
}
