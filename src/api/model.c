// Bindings for models. A failure to read is returned as nil and its cause, without the path.
#include "api/api.h"
#include "base/input.h"
#include "geometry/facing.h"
#include "import/mesh/mesh_file.h"

// Sets `mesh` and `colored` in the table on top of the stack. Returns the mesh's size in bytes.
static size_t set_mesh(lua_State *L, Mesh *mesh) {
    Mesh **slot = api_new_mesh(L);
    *slot = mesh_retain(mesh);
    lua_setfield(L, -2, "mesh");
    lua_pushboolean(L, mesh->colors != NULL);
    lua_setfield(L, -2, "colored");
    return mesh_bytes(mesh);
}

static int release_mesh_file(lua_State *L) {
    mesh_file_free(lua_touserdata(L, 1));
    return 0;
}

// read_mesh_file(path, "ply" or "stl"): a table of `parts` and `omissions`.
static int read_mesh_file(lua_State *L) {
    static const char *const formats[] = {"ply", "stl", NULL};
    static MeshFileReader *const readers[] = {ply_read, stl_read};
    const char *path = api_check_path(L, 1);
    MeshFileReader *reader = readers[luaL_checkoption(L, 2, NULL, formats)];
    MeshFile *model = api_new(L, "mesh_file", sizeof *model);
    Buffer contents = {0};
    Error error;
    const bool read =
        input_read_all(path, UINT32_MAX, &contents, &error) && reader(&contents, model, &error);
    buffer_free(&contents);
    if (!read) {
        mesh_file_free(model);
        return api_refuse(L, &error);
    }
    lua_newtable(L);
    lua_newtable(L);
    for (size_t i = 0; i < BUFFER_COUNT(model->omissions, const char *); i++) {
        lua_pushboolean(L, true);
        lua_setfield(L, -2, ((const char **)model->omissions.data)[i]);
    }
    lua_setfield(L, -2, "omissions");
    lua_newtable(L);
    const MeshFilePart *parts = model->parts.data;
    size_t bytes = 0;
    for (size_t i = 0; i < BUFFER_COUNT(model->parts, MeshFilePart); i++) {
        lua_newtable(L);
        api_set_string(L, "name", parts[i].name);
        api_set_string(L, "texture", parts[i].texture);
        bytes += set_mesh(L, parts[i].mesh);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, "parts");
    mesh_file_free(model);
    api_account(L, 2 * bytes);
    return 1;
}

// oriented_facing(parts): facing_when_oriented, for the meshes of a model's parts.
static int oriented_facing(lua_State *L) {
    const size_t count = (size_t)luaL_len(L, 1);
    const Mesh **meshes = api_new(L, NULL, count * sizeof(const Mesh *));
    for (size_t i = 0; i < count; i++) {
        lua_geti(L, 1, (lua_Integer)i + 1);
        lua_getfield(L, -1, "mesh");
        meshes[i] = api_check_mesh(L, -1);
        lua_pop(L, 2);
    }
    api_push_vector(L, facing_when_oriented(meshes, count));
    return 1;
}

void api_open_model(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"read_mesh_file", read_mesh_file}, {"oriented_facing", oriented_facing}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "mesh_file", release_mesh_file);
}
