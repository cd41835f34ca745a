// The binding of the OBJ reader.
#include "import/obj/obj.h"
#include "api/api.h"
#include "import/obj/vertex_colors.h"

static int release(lua_State *L) {
    obj_free(lua_touserdata(L, 1));
    return 0;
}

static void set_notes(lua_State *L, const char *key, const Buffer *list) {
    const ObjNote *notes = list->data;
    lua_newtable(L);
    for (size_t i = 0; i < BUFFER_COUNT(*list, ObjNote); i++) {
        lua_newtable(L);
        api_set_string(L, "text", notes[i].text);
        api_set_integer(L, "line", (lua_Integer)notes[i].line);
        lua_pushboolean(L, notes[i].is_repair);
        lua_setfield(L, -2, "is_repair");
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, key);
}

// read_obj(path, repairs)
static int read_obj(lua_State *L) {
    const char *path = api_check_path(L, 1);
    static const char *const levels[] = {[OBJ_NO_REPAIRS] = "none",
                                         [OBJ_NO_POLYPAINT] = "no_polypaint",
                                         [OBJ_ALL_REPAIRS] = "all",
                                         NULL};
    const ObjRepairs repairs = (ObjRepairs)luaL_checkoption(L, 2, "all", levels);
    ObjModel *model = api_new(L, "obj_model", sizeof *model);
    Error error;
    if (!obj_read(path, repairs, model, &error)) return api_refuse(L, &error);
    lua_newtable(L);
    set_notes(L, "libraries", &model->libraries);
    set_notes(L, "warnings", &model->warnings);
    set_notes(L, "definitions", &model->definitions);
    if (model->polypaint_line)
        api_set_integer(L, "polypaint_line", (lua_Integer)model->polypaint_line);
    lua_newtable(L);
    const ObjPart *parts = model->parts.data;
    size_t bytes = 0;
    for (size_t i = 0; i < BUFFER_COUNT(model->parts, ObjPart); i++) {
        lua_newtable(L);
        api_set_string(L, "name", parts[i].name);
        api_set_string(L, "material", parts[i].material);
        api_set_integer(L, "line", (lua_Integer)parts[i].line);
        Mesh **mesh = api_new_mesh(L);
        *mesh = mesh_retain(parts[i].mesh);
        bytes += mesh_bytes(*mesh);
        lua_setfield(L, -2, "mesh");
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, "parts");
    obj_free(model);
    api_account(L, 2 * bytes);
    return 1;
}

// mesh_colors_against(mesh, image, scale u, scale v, offset u, offset v): the six numbers of a
// ColorSums, or nothing if the mesh lacks UVs or colours.
static int colors_against(lua_State *L) {
    const Mesh *mesh = api_check_mesh(L, 1);
    const Image *texture = api_check_image(L, 2);
    const double scale[2] = {luaL_checknumber(L, 3), luaL_checknumber(L, 4)};
    const double offset[2] = {luaL_checknumber(L, 5), luaL_checknumber(L, 6)};
    if (!mesh->uvs || !mesh->colors) return 0;
    const ColorSums sums = vertex_colors_against(mesh, texture, scale, offset);
    lua_pushnumber(L, sums.count);
    for (int c = 0; c < 3; c++) lua_pushnumber(L, sums.colors[c]);
    lua_pushnumber(L, sums.squares);
    lua_pushnumber(L, sums.misses);
    return 6;
}

static int without_colors(lua_State *L) {
    const Mesh *mesh = api_check_mesh(L, 1);
    Mesh **plain = api_new_mesh(L);
    *plain = vertex_colors_dropped(mesh);
    api_account(L, 2 * mesh_bytes(*plain));
    return 1;
}

void api_open_obj(lua_State *L) {
    static const luaL_Reg functions[] = {{"read_obj", read_obj},
                                         {"mesh_colors_against", colors_against},
                                         {"mesh_without_colors", without_colors},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "obj_model", release);
}
