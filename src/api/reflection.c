#include "api/api.h"

#include <stdlib.h>

Reflection *api_check_reflection(lua_State *L, int index) {
    return luaL_checkudata(L, index, "reflection_program");
}

static int release(lua_State *L) {
    Reflection *reflection = api_check_reflection(L, 1);
    if (reflection->programs.data) reflection->programs.release(reflection->programs.data);
    free(reflection->source);
    *reflection = (Reflection){0};
    return 0;
}

static int create(lua_State *L) {
    const char *source = luaL_checkstring(L, 1);
    Reflection *reflection = api_new(L, "reflection_program", sizeof *reflection);
    reflection->source = memory_string(source);
    // About what a driver keeps for a few compiled variants.
    api_account(L, (size_t)4 << 20);
    return 1;
}

// set_uniforms(program, { { name = NAME, number... }... })
static int set_uniforms(lua_State *L) {
    Reflection *reflection = api_check_reflection(L, 1);
    const lua_Integer count = luaL_len(L, 2);
    if (count > MAX_UNIFORMS) api_fail(L, "a model may have at most %d uniforms", MAX_UNIFORMS);
    reflection->uniform_count = (int)count;
    reflection->rejected = false;
    for (int i = 0; i < count; i++) {
        Uniform *uniform = &reflection->uniforms[i];
        lua_geti(L, 2, i + 1);
        lua_getfield(L, 3, "name");
        snprintf(uniform->name, sizeof uniform->name, "%s", luaL_checkstring(L, -1));
        for (uniform->size = 0; uniform->size < 4 && lua_geti(L, 3, uniform->size + 1) != LUA_TNIL;)
            uniform->values[uniform->size++] = (float)lua_tonumber(L, -1);
        lua_settop(L, 2);
    }
    return 0;
}

static int was_rejected(lua_State *L) {
    lua_pushboolean(L, api_check_reflection(L, 1)->rejected);
    return 1;
}

void api_open_reflection(lua_State *L) {
    static const luaL_Reg functions[] = {{"new_reflection", create},
                                         {"set_uniforms", set_uniforms},
                                         {"reflection_was_rejected", was_rejected},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "reflection_program", release);
}
