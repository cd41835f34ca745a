// Bindings for meshes: making one from Lua lists, and reading its counts, bounds and arrays.
#include "api/api.h"
#include "geometry/extent.h"
#include "geometry/normals.h"

static const void *metatable;

Mesh **api_new_mesh(lua_State *L) {
    return api_new(L, "mesh", sizeof(Mesh *));
}

Mesh *api_check_mesh(lua_State *L, int index) {
    Mesh *mesh = *(Mesh **)api_check_type(L, index, metatable);
    if (!mesh) api_fail(L, "this mesh has been freed");
    return mesh;
}

static int release(lua_State *L) {
    Mesh **mesh = luaL_checkudata(L, 1, "mesh");
    mesh_release(*mesh);
    *mesh = NULL;
    return 0;
}

// A field of ml.mesh{...}, given as a flat list of numbers or as a list of tuples.
typedef struct {
    const char *name;
    size_t width, count;
    bool flat;
    double *numbers; // NULL if the field is absent
} List;

static const char *describe_top(lua_State *L) {
    if (lua_type(L, -1) != LUA_TNUMBER) return luaL_typename(L, -1);
    return isnan(lua_tonumber(L, -1)) ? "NaN" : luaL_tolstring(L, -1, NULL);
}

static const char *push_place(lua_State *L, const List *list, size_t at) {
    if (list->flat) return lua_pushfstring(L, "%s[%I]", list->name, (lua_Integer)at + 1);
    return lua_pushfstring(L, "%s[%I][%I]", list->name, (lua_Integer)(at / list->width) + 1,
                           (lua_Integer)(at % list->width) + 1);
}

static void pop_number(lua_State *L, const List *list, size_t at) {
    list->numbers[at] = lua_tonumber(L, -1);
    if (lua_type(L, -1) != LUA_TNUMBER || !(fabs(list->numbers[at]) <= MESH_MAX_COORDINATE)) {
        const char *found = describe_top(L);
        api_fail(L, "mesh %s must be a finite number within 1e15, but got %s",
                 push_place(L, list, at), found);
    }
    lua_pop(L, 1);
}

static void pop_tuple(lua_State *L, const List *list, size_t tuple) {
    if (!(lua_istable(L, -1) || luaL_testudata(L, -1, "vec3")) ||
        luaL_len(L, -1) != (lua_Integer)list->width)
        api_fail(L, "mesh %s[%zu] must be a list of %zu numbers", list->name, tuple + 1,
                 list->width);
    for (size_t i = 0; i < list->width; i++) {
        lua_geti(L, -1, (lua_Integer)i + 1);
        pop_number(L, list, tuple * list->width + i);
    }
    lua_pop(L, 1);
}

static List read_list(lua_State *L, const char *name, size_t width) {
    List list = {.name = name, .width = width};
    if (lua_getfield(L, 1, name) == LUA_TNIL) return list;
    const int table = lua_gettop(L);
    const size_t length = (size_t)luaL_len(L, table);
    list.flat = lua_geti(L, table, 1) == LUA_TNUMBER;
    if (list.flat && length % width)
        api_fail(L, "mesh %s has %zu numbers, which is not a multiple of %zu", name, length, width);
    list.count = list.flat ? length / width : length;
    if (list.count > MESH_MAX_TRIANGLES)
        api_fail(L, "mesh %s is past the limit of %d entries", name, MESH_MAX_TRIANGLES);
    list.numbers = api_new(L, NULL, list.count * width * sizeof(double));
    for (size_t i = 0; i < length; i++) {
        lua_geti(L, table, (lua_Integer)i + 1);
        (list.flat ? pop_number : pop_tuple)(L, &list, i);
    }
    return list;
}

static List read_attribute(lua_State *L, const char *name, size_t width, const List *positions) {
    const List list = read_list(L, name, width);
    if (list.numbers && list.count != positions->count)
        api_fail(L, "mesh has %zu positions but %zu %s; it needs one for each", positions->count,
                 list.count, name);
    return list;
}

static Vector vector_at(const List *list, size_t index) {
    const double *xyz = list->numbers + 3 * index;
    return (Vector){xyz[0], xyz[1], xyz[2]};
}

static void store_positions(const List *positions, Mesh *mesh) {
    Box bounds = EMPTY_BOX;
    for (size_t i = 0; i < positions->count; i++)
        bounds = box_including(bounds, vector_at(positions, i));
    mesh->origin = mesh_origin_for(bounds);
    for (size_t i = 0; i < positions->count; i++)
        vector_store(vector_sub(vector_at(positions, i), mesh->origin), mesh->positions + 3 * i);
    mesh_measure(mesh);
}

static void store_indices(lua_State *L, const List *triangles, Mesh *mesh) {
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++) {
        const double index = triangles->numbers ? triangles->numbers[i] : (double)i + 1;
        if (index < 1 || index > mesh->vertex_count || index != floor(index))
            api_fail(L, "mesh %s is %.14g, out of range: an index is a whole number from 1 to %u",
                     push_place(L, triangles, i), index, mesh->vertex_count);
        mesh->indices[i] = (uint32_t)index - 1;
    }
}

static void store_floats(const List *list, float *floats) {
    for (size_t i = 0; list->numbers && i < list->count * list->width; i++)
        floats[i] = (float)list->numbers[i];
}

static int create(lua_State *L) {
    luaL_checkstack(L, 32, NULL);
    const List positions = read_list(L, "positions", 3), triangles = read_list(L, "triangles", 3);
    if (!positions.count) api_fail(L, "a mesh needs positions");
    if (triangles.numbers ? !triangles.count : positions.count % 3)
        api_fail(L, "a mesh needs triangles: three indices into its positions for each");
    const List normals = read_attribute(L, "normals", 3, &positions);
    const List uvs = read_attribute(L, "uvs", 2, &positions);
    const List second_uvs = read_attribute(L, "second_uvs", 2, &positions);
    if (second_uvs.numbers && !uvs.numbers) api_fail(L, "a mesh with second_uvs needs uvs too");
    const List colors = read_attribute(L, "colors", 3, &positions);

    Mesh **slot = api_new_mesh(L);
    const size_t triangle_count = triangles.numbers ? triangles.count : positions.count / 3;
    Mesh *mesh = *slot = mesh_create((uint32_t)positions.count, (uint32_t)triangle_count,
                                     uvs.numbers, colors.numbers);
    store_positions(&positions, mesh);
    store_indices(L, &triangles, mesh);
    store_floats(&uvs, mesh->uvs);
    if (second_uvs.numbers) mesh->second_uvs = memory_alloc(positions.count, sizeof(float[2]));
    store_floats(&second_uvs, mesh->second_uvs);
    store_floats(&colors, mesh->colors);
    for (size_t i = 0; i < normals.count; i++) {
        if (vector_length(vector_at(&normals, i)) == 0)
            api_fail(L, "mesh normal %zu is zero; leave `normals` out to have them computed",
                     i + 1);
        vector_store(vector_unit(vector_at(&normals, i)), mesh->normals + 3 * i);
    }
    if (!normals.numbers) {
        *slot = mesh_with_normals(mesh, (Smoothing){WEIGHT_BY_ANGLE, 180, .weld = false});
        mesh_release(mesh);
    } else {
        lua_getfield(L, 1, "rewind");
        if (lua_toboolean(L, -1)) mesh_rewind(mesh);
        lua_pop(L, 1);
    }
    api_account(L, 2 * mesh_bytes(*slot));
    return 1;
}

static int with_normals(lua_State *L) {
    static const char *const weightings[] = {[WEIGHT_BY_ANGLE] = "angle",
                                             [WEIGHT_BY_AREA] = "area",
                                             [WEIGHT_UNIFORMLY] = "uniform",
                                             NULL};
    const Mesh *mesh = api_check_mesh(L, 1);
    const Smoothing smoothing = {(NormalWeighting)luaL_checkoption(L, 2, NULL, weightings),
                                 luaL_checknumber(L, 3), .weld = true};
    Mesh **copy = api_new_mesh(L);
    *copy = mesh_with_normals(mesh, smoothing);
    api_account(L, 2 * mesh_bytes(*copy));
    return 1;
}

static int count_misturned(lua_State *L) {
    lua_pushinteger(L, mesh_count_misturned(api_check_mesh(L, 1)));
    return 1;
}

static int counts(lua_State *L) {
    const Mesh *mesh = api_check_mesh(L, 1);
    lua_pushinteger(L, mesh->triangle_count);
    lua_pushinteger(L, mesh->vertex_count);
    lua_pushboolean(L, mesh->uvs != NULL);
    return 3;
}

static int bounds(lua_State *L) {
    const Mesh *mesh = api_check_mesh(L, 1);
    api_push_vector(L, vector_add(mesh->origin, mesh->bounds.low));
    api_push_vector(L, vector_add(mesh->origin, mesh->bounds.high));
    return 2;
}

// main_extent(meshes): low, high and how many triangles that leaves out; or nothing.
static int main_extent(lua_State *L) {
    const size_t count = (size_t)luaL_len(L, 1);
    const Mesh **meshes = api_new(L, NULL, count * sizeof(const Mesh *));
    for (size_t i = 0; i < count; i++) {
        lua_geti(L, 1, (lua_Integer)i + 1);
        meshes[i] = api_check_mesh(L, -1);
        lua_pop(L, 1);
    }
    Box box;
    const size_t strays = extent_without_strays(meshes, count, &box);
    if (!strays) return 0;
    api_push_vector(L, box.low);
    api_push_vector(L, box.high);
    lua_pushinteger(L, (lua_Integer)strays);
    return 3;
}

static int facing(lua_State *L) {
    double area = 0;
    api_push_vector(L, mesh_facing(api_check_mesh(L, 1), &area));
    lua_pushnumber(L, area);
    return 2;
}

static void set_floats(lua_State *L, const char *name, const float *floats, size_t count,
                       Vector offset) {
    if (!floats) return;
    const double offsets[3] = {offset.x, offset.y, offset.z};
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        // Rounding may have carried a coordinate past what ml.mesh takes.
        const double value = floats[i] + offsets[i % 3];
        lua_pushnumber(L, fmax(-MESH_MAX_COORDINATE, fmin(value, MESH_MAX_COORDINATE)));
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, name);
}

static int arrays(lua_State *L) {
    const Mesh *mesh = api_check_mesh(L, 1);
    const size_t count = mesh->vertex_count;
    const Vector none = {0, 0, 0};
    lua_newtable(L);
    set_floats(L, "positions", mesh->positions, 3 * count, mesh->origin);
    set_floats(L, "normals", mesh->normals, 3 * count, none);
    set_floats(L, "uvs", mesh->uvs, 2 * count, none);
    set_floats(L, "second_uvs", mesh->second_uvs, 2 * count, none);
    set_floats(L, "colors", mesh->colors, 3 * count, none);
    lua_createtable(L, (int)(3 * mesh->triangle_count), 0);
    for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
        lua_pushinteger(L, mesh->indices[i] + 1);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "triangles");
    return 1;
}

void api_open_mesh(lua_State *L) {
    static const luaL_Reg functions[] = {{"new_mesh", create},
                                         {"mesh_with_normals", with_normals},
                                         {"mesh_counts", counts},
                                         {"mesh_count_misturned", count_misturned},
                                         {"mesh_bounds", bounds},
                                         {"mesh_facing", facing},
                                         {"main_extent", main_extent},
                                         {"mesh_arrays", arrays},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    metatable = api_define_type(L, "mesh", release);
}
