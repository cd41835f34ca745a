// Bindings for glTF. A failure is returned as nil and its cause, without the path.
#include "api/api.h"
#include "import/decompressor/child.h"
#include "import/gltf/base64.h"
#include "import/gltf/primitive.h"
#include "platform/bounded.h"

// The get_ functions read a field of the table on top of the stack. A missing number is 0.

static size_t get_size(lua_State *L, const char *key) {
    lua_getfield(L, -1, key);
    const size_t value = (size_t)lua_tointeger(L, -1);
    lua_pop(L, 1);
    return value;
}

// The table keeps the string alive.
static const char *get_string(lua_State *L, const char *key, size_t *size) {
    const char *text = lua_getfield(L, -1, key) == LUA_TSTRING ? lua_tolstring(L, -1, size) : NULL;
    lua_pop(L, 1);
    return text;
}

static GltfArray get_array(lua_State *L, const char *key) {
    GltfArray array = {0};
    if (lua_getfield(L, -1, key) == LUA_TTABLE) {
        size_t size = 0;
        const uint8_t *bytes = (const uint8_t *)get_string(L, "bytes", &size);
        const size_t start = get_size(L, "start"), end = get_size(L, "finish");
        luaL_argcheck(L, bytes && end <= size, 1, "an array lies outside its buffer");
        array =
            (GltfArray){bytes + (start < end ? start : end), start < end ? end - start : 0,
                        (uint32_t)get_size(L, "stride"), (uint32_t)get_size(L, "component_type")};
    }
    lua_pop(L, 1);
    return array;
}

// Reads the table on top of the stack.
static GltfAccessor to_accessor(lua_State *L) {
    GltfAccessor accessor = {.name = get_string(L, "name", NULL)};
    accessor.count = (uint32_t)get_size(L, "count");
    accessor.width = (uint32_t)get_size(L, "width");
    accessor.values = get_array(L, "values");
    accessor.sparse_count = (uint32_t)get_size(L, "sparse_count");
    accessor.sparse_indices = get_array(L, "sparse_indices");
    accessor.sparse_values = get_array(L, "sparse_values");
    lua_getfield(L, -1, "normalized");
    accessor.normalized = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return accessor;
}

static GltfAccessor get_accessor(lua_State *L, const char *key) {
    GltfAccessor accessor = {0};
    if (lua_getfield(L, -1, key) == LUA_TTABLE) accessor = to_accessor(L);
    lua_pop(L, 1);
    return accessor;
}

static void get_attributes(lua_State *L, GltfAccessor *attributes) {
    static const char *const keys[GLTF_ATTRIBUTES] = {
        [GLTF_POSITIONS] = "positions",   [GLTF_NORMALS] = "normals",
        [GLTF_COLORS] = "colors",         [GLTF_UVS] = "uvs",
        [GLTF_SECOND_UVS] = "second_uvs", [GLTF_TANGENTS] = "tangents"};
    for (size_t i = 0; i < GLTF_ATTRIBUTES; i++) attributes[i] = get_accessor(L, keys[i]);
}

static void read_target(lua_State *L, void *item) {
    GltfTarget *target = item;
    get_attributes(L, target->attributes);
    lua_getfield(L, -1, "weight");
    target->weight = lua_tonumber(L, -1);
    lua_pop(L, 1);
}

static void read_influence(lua_State *L, void *item) {
    GltfInfluence *influence = item;
    influence->joints = get_accessor(L, "joints");
    influence->weights = get_accessor(L, "weights");
}

// Makes an array of a list in the first argument. The array is left on the stack to keep it alive.
static void *push_items(lua_State *L, const char *key, size_t item_size,
                        void read_item(lua_State *, void *), size_t *count) {
    lua_getfield(L, 1, key);
    *count = lua_rawlen(L, -1);
    char *items = *count ? api_new(L, NULL, *count * item_size) : NULL;
    for (size_t i = 0; i < *count; i++) {
        lua_rawgeti(L, -2, (lua_Integer)i + 1);
        read_item(L, items + i * item_size);
        lua_pop(L, 1);
    }
    return items;
}

// gltf_joints(matrices): the list as an array of transforms, for gltf_part.
static int gltf_joints(lua_State *L) {
    const size_t count = lua_rawlen(L, 1);
    Transform *joints = api_new(L, NULL, count * sizeof *joints);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        joints[i] = api_check_matrix(L, -1);
        lua_pop(L, 1);
    }
    return 1;
}

// gltf_numbers(accessor): a list of all the components of a matlab.GltfAccessor.
static int gltf_numbers(lua_State *L) {
    const GltfAccessor accessor = to_accessor(L);
    Buffer list = {0};
    Error error;
    const bool sound =
        !accessor.count || gltf_accessor_read(&accessor, accessor.width, &list, &error);
    const double *numbers = list.data;
    lua_newtable(L);
    for (size_t i = 0; sound && i < BUFFER_COUNT(list, double); i++) {
        lua_pushnumber(L, numbers[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    buffer_free(&list);
    return sound ? 1 : api_refuse(L, &error);
}

// gltf_part(primitive, matrix, uv_matrix, second_uv_matrix, joints): a table of `mesh` and
// `colored`, and the mesh's size in bytes. The primitive is a matlab.GltfPrimitive. The joints are
// nil without a skin.
static int gltf_part(lua_State *L) {
    lua_settop(L, 5);
    GltfPrimitive primitive = {.transform = api_check_matrix(L, 2),
                               .uv_transforms = {api_check_matrix(L, 3), api_check_matrix(L, 4)}};
    primitive.targets =
        push_items(L, "targets", sizeof(GltfTarget), read_target, &primitive.target_count);
    if (lua_isuserdata(L, 5)) {
        GltfSkin *skin = &primitive.skin;
        skin->joints = lua_touserdata(L, 5);
        skin->joint_count = (uint32_t)(lua_rawlen(L, 5) / sizeof(Transform));
        skin->influences = push_items(L, "influences", sizeof(GltfInfluence), read_influence,
                                      &skin->influence_count);
    }
    lua_pushvalue(L, 1);
    primitive.mode = (GltfMode)get_size(L, "mode");
    get_attributes(L, primitive.attributes);
    primitive.indices = get_accessor(L, "indices");
    Mesh **mesh = api_new_mesh(L);
    Error error;
    *mesh = gltf_primitive_mesh(&primitive, &error);
    if (!*mesh) return api_refuse(L, &error);
    lua_newtable(L);
    lua_insert(L, -2);
    lua_setfield(L, -2, "mesh");
    lua_pushboolean(L, (*mesh)->colors != NULL);
    lua_setfield(L, -2, "colored");
    const size_t bytes = mesh_bytes(*mesh);
    lua_pushinteger(L, (lua_Integer)bytes);
    api_account(L, 2 * bytes);
    return 2;
}

// decode_base64(text, skipped): the bytes that follow the first `skipped` characters, or nil.
static int decode_base64(lua_State *L) {
    size_t size = 0;
    const char *text = luaL_checklstring(L, 1, &size);
    const size_t skipped = (size_t)luaL_checkinteger(L, 2);
    Buffer bytes = {0};
    if (skipped <= size && base64_decode(text + skipped, size - skipped, &bytes))
        lua_pushlstring(L, bytes.data, bytes.size);
    else
        lua_pushnil(L);
    buffer_free(&bytes);
    return 1;
}

// Runs the child of import/decompressor/child.h on the first argument, and returns what it writes.
static int run_child(lua_State *L, const char *library) {
    const char *arguments[] = {BOUNDED_THIS_PROGRAM, DECOMPRESSOR_CHILD_ARGUMENT, library, NULL};
    BoundedJob job = {.arguments = arguments};
    job.input = luaL_checklstring(L, 1, &job.input_size);
    // These are generous for a sound file, since Draco packs much into little.
    const size_t memory = (size_t)fmin(2e9 + 64 * (double)job.input_size, (double)(SIZE_MAX / 2));
    job.seconds = 20 + 1e-6 * (double)job.input_size;
    job.max_output = memory / 2;
#ifdef __SANITIZE_ADDRESS__
    job.memory = SIZE_MAX; // the sanitizer's shadow memory counts as allocated
#else
    job.memory = memory;
#endif
    BoundedResult result;
    Error error;
    const BoundedOutcome outcome = bounded_run(&job, &result, &error);
    if (outcome == BOUNDED_DONE)
        lua_pushlstring(L, buffer_text(&result.output), result.output.size);
    buffer_free(&result.output);
    if (outcome == BOUNDED_TOO_SLOW)
        error_set(&error, "%s took more than %.0f seconds over it", library, job.seconds);
    if (outcome == BOUNDED_TOO_MUCH_OUTPUT)
        error_set(&error, "it unfolds to more than %zu MiB", job.max_output >> 20);
    if (outcome == BOUNDED_CRASHED)
        error_set(&error, "%s crashed on it, or needed more than %zu MiB", library, memory >> 20);
    if (outcome == BOUNDED_FAILED && *result.said) error_set(&error, "%s", result.said);
    return outcome == BOUNDED_DONE ? 1 : api_refuse(L, &error);
}

// run_assimp(glb)
static int run_assimp(lua_State *L) {
    return run_child(L, "assimp");
}

// run_meshoptimizer(views)
static int run_meshoptimizer(lua_State *L) {
    return run_child(L, "meshoptimizer");
}

void api_open_gltf(lua_State *L) {
    static const luaL_Reg functions[] = {{"gltf_part", gltf_part},
                                         {"decode_base64", decode_base64},
                                         {"run_assimp", run_assimp},
                                         {"run_meshoptimizer", run_meshoptimizer},
                                         {"gltf_joints", gltf_joints},
                                         {"gltf_numbers", gltf_numbers},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
