// Lua's bindings for the process: the caller's line, wrapped functions, the clock and standard
// output.
#include "api/api.h"
#include "base/output.h"
#include "base/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static int results_descriptor = STDOUT_FILENO;

static int where(lua_State *L) {
    api_push_where(L);
    return 1;
}

static int return_all(lua_State *L, int status, lua_KContext context) {
    (void)status, (void)context;
    return lua_gettop(L);
}

static int call_upvalue(lua_State *L) {
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_insert(L, 1);
    lua_callk(L, lua_gettop(L) - 1, LUA_MULTRET, 0, return_all);
    return lua_gettop(L);
}

// `return ml.scene {...}` is a tail call, which would take the user's line off the stack just when
// an error needs it. A call to a C function never does.
static int keep_caller(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_settop(L, 1);
    lua_pushcclosure(L, call_upvalue, 1);
    return 1;
}

static int call_hook_first(lua_State *L) {
    const int count = lua_gettop(L);
    luaL_checkstack(L, count + 1, NULL);
    lua_pushvalue(L, lua_upvalueindex(1));
    for (int i = 1; i <= count; i++) lua_pushvalue(L, i);
    lua_call(L, count, 0);
    return lua_tocfunction(L, lua_upvalueindex(2))(L);
}

// preceded_by(hook, standard): a function that calls the hook and then the standard library's
// function. That runs in the same call frame, so its errors keep their name and line.
static int preceded_by(lua_State *L) {
    luaL_argcheck(L, lua_iscfunction(L, 2) && !lua_getupvalue(L, 2, 1), 2,
                  "not a plain C function");
    lua_settop(L, 2);
    lua_pushcclosure(L, call_hook_first, 2);
    return 1;
}

// Fills in a lazy table before a function such as `next` or `rawget`, which ignores metatables.
static int fill_if_lazy(lua_State *L) {
    if (lua_istable(L, 1)) luaL_callmeta(L, 1, "matlab.fill");
    return 0;
}

static int seconds(lua_State *L) {
    lua_pushnumber(L, clock_seconds());
    return 1;
}

static int stderr_is_terminal(lua_State *L) {
    lua_pushboolean(L, isatty(STDERR_FILENO));
    return 1;
}

// From now on whatever a script or its children print goes to standard error.
static int reserve_stdout(lua_State *L) {
    fflush(stdout);
    results_descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (results_descriptor < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        api_fail(L, "cannot use standard output: %s", strerror(errno));
    return 0;
}

static int print_result(lua_State *L) {
    size_t size = 0;
    const char *text = luaL_checklstring(L, 1, &size);
    fflush(stdout);
    if (!output_write(results_descriptor, text, size))
        api_fail(L, "cannot write to standard output: %s", strerror(errno));
    return 0;
}

void api_open_system(lua_State *L) {
    static const luaL_Reg functions[] = {{"where", where},
                                         {"keep_caller", keep_caller},
                                         {"preceded_by", preceded_by},
                                         {"fill_if_lazy", fill_if_lazy},
                                         {"clock", seconds},
                                         {"stderr_is_terminal", stderr_is_terminal},
                                         {"reserve_stdout", reserve_stdout},
                                         {"print_result", print_result},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
