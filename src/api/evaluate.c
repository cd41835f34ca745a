// The bindings that evaluate a reflection model for given directions, and integrate it.
#include "api/api.h"
#include "geometry/hemisphere.h"

#include <stdlib.h>

static void read_direction(lua_State *L, int list, size_t index, float *direction) {
    lua_rawgeti(L, list, (lua_Integer)index + 1);
    vector_store(vector_unit(api_check_vector(L, -1)), direction);
    lua_pop(L, 1);
}

// evaluate(material, Ls, Vs): a list of { D, S, fresnel }.
static int evaluate(lua_State *L) {
    const size_t count = lua_rawlen(L, 2);
    const Material material = api_check_material(L, 1);
    Reflected *pairs = api_new(L, NULL, count * sizeof *pairs);
    for (size_t i = 0; i < count; i++) {
        read_direction(L, 2, i, pairs[i].L);
        read_direction(L, 3, i, pairs[i].V);
    }
    Error error;
    if (!renderer_evaluate(api_renderer(L), &material, pairs, count, &error))
        return api_refuse(L, &error);
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_createtable(L, 0, 3);
        api_set_vector(L, "D", vector_of(pairs[i].D));
        api_set_vector(L, "S", vector_of(pairs[i].S));
        api_set_number(L, "fresnel", pairs[i].fresnel);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static void push_integrals(lua_State *L, const HemisphereCell *cells, const Reflected *pairs) {
    Vector diffuse = {0, 0, 0}, specular = diffuse, sheen = diffuse;
    for (size_t i = 0; i < HEMISPHERE_CELLS; i++) {
        const double weight = cells[i].solid_angle / (180 * RADIANS_PER_DEGREE);
        diffuse = vector_add(diffuse, vector_scale(vector_of(pairs[i].D), weight));
        specular = vector_add(specular, vector_scale(vector_of(pairs[i].S), weight));
        sheen = vector_add(sheen, vector_scale(vector_of(pairs[i].S), weight * pairs[i].fresnel));
    }
    lua_newtable(L);
    api_set_vector(L, "D", diffuse);
    api_set_vector(L, "S", specular);
    api_set_vector(L, "sheen", sheen);
}

// integrate(material, degrees): over all L, and divided by pi: D, S, and S times Fresnel's share.
static int integrate(lua_State *L) {
    const double angle = luaL_checknumber(L, 2) * RADIANS_PER_DEGREE;
    const Vector view = {sin(angle), 0, cos(angle)};
    const Material material = api_check_material(L, 1);
    HemisphereCell *cells = memory_alloc(HEMISPHERE_CELLS, sizeof *cells);
    Reflected *pairs = memory_zeroed(HEMISPHERE_CELLS, sizeof *pairs);
    hemisphere_cells(view, cells);
    for (size_t i = 0; i < HEMISPHERE_CELLS; i++) {
        vector_store(cells[i].direction, pairs[i].L);
        vector_store(view, pairs[i].V);
    }
    Error error;
    const bool evaluated =
        renderer_evaluate(api_renderer(L), &material, pairs, HEMISPHERE_CELLS, &error);
    if (evaluated) push_integrals(L, cells, pairs);
    free(cells);
    free(pairs);
    return evaluated ? 1 : api_refuse(L, &error);
}

void api_open_evaluate(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"evaluate", evaluate}, {"integrate", integrate}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
