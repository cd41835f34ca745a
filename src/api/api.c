// What all the bindings share: errors, userdata types and setting fields.
#include "api/api.h"

#include "image/codec/saver.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_BETWEEN_COLLECTIONS = 12 << 20 };

bool api_is_library(const lua_Debug *call) {
    return strncmp(call->source, LIBRARY_CHUNK, strlen(LIBRARY_CHUNK)) == 0;
}

const char *api_push_where(lua_State *L) {
    lua_Debug call;
    for (int level = 0; lua_getstack(L, level, &call); level++) {
        lua_getinfo(L, "Sl", &call);
        if (call.currentline < 0 || api_is_library(&call)) continue;
        // short_src would cut a long path short.
        const char *file = call.source[0] == '@' ? call.source + 1 : call.short_src;
        return lua_pushfstring(L, "%s:%d: ", file, call.currentline);
    }
    return lua_pushliteral(L, "");
}

_Noreturn void api_fail(lua_State *L, const char *format, ...) {
    Error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    lua_pushfstring(L, "%s%s", api_push_where(L), error.message);
    lua_error(L);
    abort();
}

int api_refuse(lua_State *L, const Error *error) {
    lua_pushnil(L);
    lua_pushstring(L, error->message);
    return 2;
}

void api_finish_saves(lua_State *L) {
    Error error;
    if (saver_finish(&error)) return;
    lua_pushstring(L, error.message);
    lua_error(L);
}

void api_account(lua_State *L, size_t bytes) {
    // A collection takes time in proportion to Lua's heap, so the next one waits until four times
    // that much has been allocated outside the heap.
    static size_t since_collection;
    since_collection += bytes;
    if (lua_gc(L, LUA_GCISRUNNING) <= 0 ||
        since_collection < LEAST_BETWEEN_COLLECTIONS + (size_t)lua_gc(L, LUA_GCCOUNT) * 4096)
        return;
    since_collection = 0;
    lua_gc(L, LUA_GCCOLLECT);
}

const char *api_check_path(lua_State *L, int index) {
    size_t length = 0;
    const char *path = luaL_checklstring(L, index, &length);
    if (strlen(path) != length) api_fail(L, "a path cannot hold a NUL character");
    return path;
}

void *api_test_type(lua_State *L, int index, const void *metatable) {
    void *memory = lua_touserdata(L, index);
    if (!memory || !lua_getmetatable(L, index)) return NULL;
    const bool matches = lua_topointer(L, -1) == metatable;
    lua_pop(L, 1);
    return matches ? memory : NULL;
}

void *api_check_type(lua_State *L, int index, const void *metatable) {
    void *memory = api_test_type(L, index, metatable);
    luaL_argcheck(L, memory, index, "wrong type");
    return memory;
}

const void *api_define_type(lua_State *L, const char *name, lua_CFunction release) {
    luaL_newmetatable(L, name);
    const void *metatable = lua_topointer(L, -1);
    if (release) {
        lua_pushcfunction(L, release);
        lua_setfield(L, -2, "__gc");
    }
    lua_setfield(L, -2, name);
    return metatable;
}

void *api_new(lua_State *L, const char *name, size_t size) {
    void *memory = memset(lua_newuserdatauv(L, size, 0), 0, size);
    if (name) luaL_setmetatable(L, name);
    return memory;
}

void api_set_number(lua_State *L, const char *key, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, key);
}

void api_set_integer(lua_State *L, const char *key, lua_Integer value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, key);
}

void api_set_string(lua_State *L, const char *key, const char *value) {
    lua_pushstring(L, value);
    lua_setfield(L, -2, key);
}

void api_set_vector(lua_State *L, const char *key, Vector value) {
    api_push_vector(L, value);
    lua_setfield(L, -2, key);
}
