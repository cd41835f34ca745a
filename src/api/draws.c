// The bindings that record a list of draws, and measure it.
#include "api/api.h"

static const void *draws_metatable, *transform_metatable;

Draws *api_check_draws(lua_State *L, int index) {
    return api_check_type(L, index, draws_metatable);
}

static int create(lua_State *L) {
    *(Draws *)api_new(L, "draws", sizeof(Draws)) = NO_DRAWS;
    return 1;
}

static int clear(lua_State *L) {
    draws_clear(api_check_draws(L, 1));
    return 0;
}

Transform api_check_matrix(lua_State *L, int index) {
    double m[16];
    for (int i = 0; i < 16; i++) {
        lua_geti(L, index, i + 1);
        m[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    return (Transform){
        {m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
}

static Transform *check_transform(lua_State *L, int index) {
    return api_check_type(L, index, transform_metatable);
}

// From five arguments: parent or nil, position, rotation, scale, matrix or nil.
static Transform read_placement(lua_State *L, int first) {
    Transform transform =
        transform_compose(api_check_vector(L, first + 1), api_check_vector(L, first + 2),
                          api_check_vector(L, first + 3));
    if (!lua_isnoneornil(L, first + 4)) {
        const Transform matrix = api_check_matrix(L, first + 4);
        transform = transform_multiply(&transform, &matrix);
    }
    return lua_isnil(L, first) ? transform
                               : transform_multiply(check_transform(L, first), &transform);
}

static int create_transform(lua_State *L) {
    const Transform transform = read_placement(L, 1);
    *(Transform *)api_new(L, "transform", sizeof transform) = transform;
    return 1;
}

static int move_point(lua_State *L) {
    api_push_vector(L, transform_point(check_transform(L, 1), api_check_vector(L, 2)));
    return 1;
}

static int turn_direction(lua_State *L) {
    api_push_vector(L, transform_direction(check_transform(L, 1), api_check_vector(L, 2)));
    return 1;
}

// draws_add(draws, mesh, style, placement...): returns whether the mesh has UVs, and whether it
// has vertex colours.
static int draw(lua_State *L) {
    Draws *draws = api_check_draws(L, 1);
    Mesh *mesh = api_check_mesh(L, 2);
    const uint32_t style = (uint32_t)luaL_checkinteger(L, 3) - 1;
    const Transform transform = read_placement(L, 4);
    draws_add(draws, mesh, style, &transform);
    lua_pushboolean(L, mesh->uvs != NULL);
    lua_pushboolean(L, mesh->colors != NULL);
    return 2;
}

// draws_style(draws, draw, style?): the style of a draw, after giving it another if one is named.
static int style_of(lua_State *L) {
    Draws *draws = api_check_draws(L, 1);
    const size_t index = (size_t)luaL_checkinteger(L, 2) - 1;
    luaL_argcheck(L, index < draws_count(draws), 2, "out of range");
    Draw *chosen = (Draw *)draws->list.data + index;
    chosen->style = (uint32_t)luaL_optinteger(L, 3, chosen->style + 1) - 1;
    if (chosen->style >= draws->style_count) draws->style_count = chosen->style + 1;
    lua_pushinteger(L, chosen->style + 1);
    return 1;
}

// draws_by_themselves(draws): a copy in which each draw's style is its own number.
static int by_themselves(lua_State *L) {
    const Draws *draws = api_check_draws(L, 1);
    create(L);
    Draws *copy = api_check_draws(L, -1);
    for (size_t i = 0; i < draws_count(draws); i++) {
        const Draw *from = draws_at(draws, i);
        *BUFFER_PUSH(copy->list, Draw) =
            (Draw){mesh_retain(from->mesh), copy->style_count++, from->transform};
    }
    copy->bounds = draws->bounds;
    return 1;
}

static int push_box(lua_State *L, Box box) {
    if (box.low.x > box.high.x) return 0;
    api_push_vector(L, box.low);
    api_push_vector(L, box.high);
    return 2;
}

static int bounds(lua_State *L) {
    return push_box(L, api_check_draws(L, 1)->bounds);
}

// draws_extent(draws, first, last): the corners of their box, and their number of triangles.
static int extent(lua_State *L) {
    const Draws *draws = api_check_draws(L, 1);
    const size_t first = (size_t)luaL_checkinteger(L, 2) - 1, end = (size_t)luaL_checkinteger(L, 3);
    luaL_argcheck(L, first <= end && end <= draws_count(draws), 3, "out of range");
    Box box = EMPTY_BOX;
    lua_Integer triangles = 0;
    for (size_t i = first; i < end; i++) {
        box = box_union(box, draw_bounds(draws_at(draws, i)));
        triangles += draws_at(draws, i)->mesh->triangle_count;
    }
    if (!push_box(L, box)) return 0;
    lua_pushinteger(L, triangles);
    return 3;
}

// draws_projected_bounds(draws, first, last, eye, right, up, forward, perspective)
static int projected_bounds(lua_State *L) {
    const Draws *draws = api_check_draws(L, 1);
    const size_t first = (size_t)luaL_checkinteger(L, 2) - 1, end = (size_t)luaL_checkinteger(L, 3);
    luaL_argcheck(L, first <= end && end <= draws_count(draws), 3, "out of range");
    const Vector right = api_check_vector(L, 5), up = api_check_vector(L, 6);
    const Vector forward = api_check_vector(L, 7);
    Transform to_camera = {.x = {right.x, up.x, forward.x},
                           .y = {right.y, up.y, forward.y},
                           .z = {right.z, up.z, forward.z}};
    to_camera.origin = vector_scale(transform_direction(&to_camera, api_check_vector(L, 4)), -1);
    return push_box(L, draws_projected_bounds(draws, first, end, &to_camera, lua_toboolean(L, 8)));
}

void api_open_draws(lua_State *L) {
    static const luaL_Reg functions[] = {{"new_draws", create},
                                         {"draws_clear", clear},
                                         {"draws_add", draw},
                                         {"draws_style", style_of},
                                         {"draws_by_themselves", by_themselves},
                                         {"draws_bounds", bounds},
                                         {"draws_extent", extent},
                                         {"draws_projected_bounds", projected_bounds},
                                         {"new_transform", create_transform},
                                         {"transform_point", move_point},
                                         {"transform_direction", turn_direction},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    draws_metatable = api_define_type(L, "draws", clear);
    transform_metatable = api_define_type(L, "transform", NULL);
}
