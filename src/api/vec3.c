// ml.vec3: a vector or colour for scripts, with its operators and methods.
#include "api/api.h"

#include <string.h>

// A vector that is a field's value carries that field's rules, since `lamp.position.x = 3` never
// passes through the lamp's checks.
typedef struct {
    Vector value;
    bool unsigned_only, frozen;
} Vec3;

static const void *metatable;

static Vec3 *test_vec3(lua_State *L, int index) {
    return api_test_type(L, index, metatable);
}

static Vec3 *push_vec3(lua_State *L, Vector value) {
    Vec3 *vec3 = lua_newuserdatauv(L, sizeof *vec3, 0);
    *vec3 = (Vec3){.value = value};
    lua_rawgetp(L, LUA_REGISTRYINDEX, &metatable);
    lua_setmetatable(L, -2);
    return vec3;
}

void api_push_vector(lua_State *L, Vector value) {
    push_vec3(L, value);
}

static bool is_usable(double number) {
    return fabs(number) <= MESH_MAX_COORDINATE;
}

static bool to_usable_number(lua_State *L, int index, double *number) {
    *number = lua_tonumber(L, index);
    return lua_type(L, index) == LUA_TNUMBER && is_usable(*number);
}

bool api_to_vector(lua_State *L, int index, Vector *value) {
    if (!lua_istable(L, index)) {
        const Vec3 *vec3 = test_vec3(L, index);
        if (vec3) *value = vec3->value;
        return vec3 && is_usable(value->x) && is_usable(value->y) && is_usable(value->z);
    }
    if (lua_rawlen(L, index) != 3) return false;
    index = lua_absindex(L, index);
    for (int i = 1; i <= 3; i++) lua_rawgeti(L, index, i);
    const bool usable = to_usable_number(L, -3, &value->x) && to_usable_number(L, -2, &value->y) &&
                        to_usable_number(L, -1, &value->z);
    lua_pop(L, 3);
    return usable;
}

Vector api_check_vector(lua_State *L, int index) {
    const Vec3 *vec3 = test_vec3(L, index);
    if (vec3) return vec3->value;
    Vector value;
    if (!api_to_vector(L, index, &value))
        api_fail(L, "expected a vector (a vec3 or {x, y, z}), but got %s",
                 lua_isnoneornil(L, index) ? "nothing" : luaL_typename(L, index));
    return value;
}

// vec3(), vec3(all), vec3(x, y, z) or vec3(vector)
static int create(lua_State *L) {
    const int count = lua_gettop(L);
    Vector v = {0, 0, 0};
    if (count == 1 && to_usable_number(L, 1, &v.x))
        v.y = v.z = v.x;
    else if (count == 1 ? !api_to_vector(L, 1, &v)
                        : count && !(count == 3 && to_usable_number(L, 1, &v.x) &&
                                     to_usable_number(L, 2, &v.y) && to_usable_number(L, 3, &v.z)))
        api_fail(L, "ml.vec3 takes three finite numbers, one for all three, or a vector");
    push_vec3(L, v);
    return 1;
}

// to_vec3(value, unsigned_only): a copy, or nothing if the value is not a valid vector.
static int to_vec3(lua_State *L) {
    const bool unsigned_only = lua_toboolean(L, 2);
    Vector v;
    if (!api_to_vector(L, 1, &v) || (unsigned_only && (v.x < 0 || v.y < 0 || v.z < 0))) return 0;
    push_vec3(L, v)->unsigned_only = unsigned_only;
    return 1;
}

static Vec3 *check_vec3(lua_State *L) {
    return api_check_type(L, 1, metatable);
}

static int copy(lua_State *L) {
    const Vec3 *original = check_vec3(L);
    push_vec3(L, original->value)->unsigned_only = original->unsigned_only;
    return 1;
}

static int freeze(lua_State *L) {
    check_vec3(L)->frozen = true;
    return 0;
}

static double *component(lua_State *L, Vec3 *vec3) {
    static const char names[] = "xyzrgb";
    lua_Integer axis = -1;
    if (lua_type(L, 2) == LUA_TNUMBER) {
        axis = lua_tointeger(L, 2) - 1;
    } else if (lua_type(L, 2) == LUA_TSTRING && lua_rawlen(L, 2) == 1) {
        const char *name = memchr(names, *lua_tostring(L, 2), sizeof names - 1);
        if (name) axis = (name - names) % 3;
    }
    return axis == 0   ? &vec3->value.x
           : axis == 1 ? &vec3->value.y
           : axis == 2 ? &vec3->value.z
                       : NULL;
}

static _Noreturn void no_such_field(lua_State *L) {
    api_fail(L,
             "vec3 has no field '%s' (it has x, y, z, or r, g, b, or 1, 2, 3, and the methods "
             "dot, cross, length and normalized)",
             luaL_tolstring(L, 2, NULL));
}

static int get(lua_State *L) {
    const double *number = component(L, check_vec3(L));
    if (number) {
        lua_pushnumber(L, *number);
        return 1;
    }
    lua_pushvalue(L, 2);
    if (lua_rawget(L, lua_upvalueindex(1)) == LUA_TNIL && lua_type(L, 2) == LUA_TSTRING)
        no_such_field(L);
    return 1;
}

static int set(lua_State *L) {
    Vec3 *vec3 = check_vec3(L);
    double *target = component(L, vec3), number = 0;
    if (!target) no_such_field(L);
    if (vec3->frozen) api_fail(L, "a preset is read-only; change a copy made with :with{...}");
    if (!to_usable_number(L, 3, &number) || (vec3->unsigned_only && number < 0))
        api_fail(L, "component '%s' must be a finite number%s, but got %s",
                 luaL_tolstring(L, 2, NULL), vec3->unsigned_only ? " from 0 up" : "",
                 isnan(number) ? "NaN" : luaL_tolstring(L, 3, NULL));
    *target = number;
    return 0;
}

static Vector operand(lua_State *L, int index) {
    if (lua_type(L, index) != LUA_TNUMBER) return api_check_vector(L, index);
    const double number = lua_tonumber(L, index);
    return (Vector){number, number, number};
}

static int result(lua_State *L, Vector value) {
    push_vec3(L, value);
    return 1;
}

static int add(lua_State *L) {
    return result(L, vector_add(operand(L, 1), operand(L, 2)));
}

static int subtract(lua_State *L) {
    return result(L, vector_sub(operand(L, 1), operand(L, 2)));
}

static int multiply(lua_State *L) {
    const Vector a = operand(L, 1), b = operand(L, 2);
    return result(L, (Vector){a.x * b.x, a.y * b.y, a.z * b.z});
}

static int divide(lua_State *L) {
    const Vector a = operand(L, 1), b = operand(L, 2);
    return result(L, (Vector){a.x / b.x, a.y / b.y, a.z / b.z});
}

static int negate(lua_State *L) {
    return result(L, vector_sub((Vector){0, 0, 0}, operand(L, 1)));
}

static int equal(lua_State *L) {
    const Vec3 *a = test_vec3(L, 1), *b = test_vec3(L, 2);
    lua_pushboolean(L, a && b && vectors_equal(a->value, b->value));
    return 1;
}

static int count(lua_State *L) {
    lua_pushinteger(L, 3);
    return 1;
}

static int dot(lua_State *L) {
    lua_pushnumber(L, vector_dot(api_check_vector(L, 1), api_check_vector(L, 2)));
    return 1;
}

static int cross(lua_State *L) {
    return result(L, vector_cross(api_check_vector(L, 1), api_check_vector(L, 2)));
}

static int length(lua_State *L) {
    lua_pushnumber(L, vector_length(api_check_vector(L, 1)));
    return 1;
}

static int normalized(lua_State *L) {
    return result(L, vector_unit(api_check_vector(L, 1)));
}

void api_open_vec3(lua_State *L) {
    static const luaL_Reg functions[] = {{"new_vec3", create},
                                         {"to_vec3", to_vec3},
                                         {"copy_vec3", copy},
                                         {"freeze_vec3", freeze},
                                         {NULL, NULL}};
    static const luaL_Reg methods[] = {{"dot", dot},
                                       {"cross", cross},
                                       {"length", length},
                                       {"normalized", normalized},
                                       {NULL, NULL}};
    static const luaL_Reg operators[] = {
        {"__index", get},    {"__newindex", set}, {"__add", add},    {"__sub", subtract},
        {"__mul", multiply}, {"__div", divide},   {"__unm", negate}, {"__eq", equal},
        {"__len", count},    {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    metatable = api_define_type(L, "vec3", NULL);
    luaL_getmetatable(L, "vec3");
    luaL_newlib(L, methods);
    luaL_setfuncs(L, operators, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &metatable);
}
