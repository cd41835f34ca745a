#include "api/api.h"
#include "import/assimp/child.h"
#include "import/assimp/wire.h"
#include "platform/bounded.h"

// Generous for a sound file: Draco and instances can make much of little.
#define LEAST_SECONDS 20.0
#define SECONDS_PER_BYTE 1e-6
#define LEAST_MEMORY 2e9
#define MEMORY_PER_BYTE 64.0
// A sound file's records are mostly meshes and images; each costs the Lua heap more than its size.
enum { MAX_RECORDS = 4000000 };

static int release(lua_State *L) {
    buffer_free(&((BoundedResult *)lua_touserdata(L, 1))->output);
    return 0;
}

static void set_span(lua_State *L, const char *key, Span span) {
    lua_pushlstring(L, span.bytes, span.size);
    lua_setfield(L, -2, key);
}

static bool push_record(lua_State *L, const Record *record) {
    static const char *const kinds[RECORD_KINDS] = {
        [RECORD_FAULT] = "fault", [RECORD_PART] = "part",         [RECORD_PROPERTY] = "property",
        [RECORD_IMAGE] = "image", [RECORD_OMISSION] = "omission", [RECORD_END] = "end"};
    lua_newtable(L);
    api_set_string(L, "kind", kinds[record->kind]);
    api_set_integer(L, "owner", record->owner);
    api_set_integer(L, "map", record->map);
    set_span(L, "name", record->name);
    if (record->kind != RECORD_PART) {
        set_span(L, "body", record->body);
        return true;
    }
    Mesh **mesh = api_new_mesh(L);
    *mesh = wire_read_mesh(record->body);
    lua_setfield(L, -2, "mesh");
    lua_pushboolean(L, *mesh && (*mesh)->colors);
    lua_setfield(L, -2, "colored");
    return *mesh != NULL;
}

static bool push_records(lua_State *L, const Buffer *output) {
    Span rest = {output->data, output->size};
    Record record;
    lua_newtable(L);
    for (lua_Integer i = 1; i <= MAX_RECORDS && wire_read(&rest, &record); i++) {
        if (!push_record(L, &record)) return false;
        lua_rawseti(L, -2, i);
        if (record.kind == RECORD_END || record.kind == RECORD_FAULT) return true;
    }
    return false;
}

// read_model(arguments, bytes, input): the records from the child of child.h, whose files are so
// large in all. The last is an "end" or a "fault".
static int read_model(lua_State *L) {
    const size_t count = (size_t)luaL_len(L, 1);
    const double bytes = luaL_checknumber(L, 2);
    size_t input_size = 0;
    const char *input = luaL_checklstring(L, 3, &input_size);
    const char **arguments = api_new(L, NULL, (count + 3) * sizeof *arguments);
    arguments[0] = "/proc/self/exe";
    arguments[1] = ASSIMP_CHILD_ARGUMENT;
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        arguments[i + 2] = api_check_path(L, -1);
        lua_pop(L, 1);
    }
    const size_t memory =
        (size_t)fmin(LEAST_MEMORY + MEMORY_PER_BYTE * bytes, (double)(SIZE_MAX / 2));
    BoundedJob job = {.arguments = arguments,
                      .input = input,
                      .input_size = input_size,
                      .seconds = LEAST_SECONDS + SECONDS_PER_BYTE * bytes,
                      .memory = memory,
                      .max_output = memory / 2};
#ifdef __SANITIZE_ADDRESS__
    job.memory = SIZE_MAX; // its shadow memory counts as allocated
#endif
    BoundedResult *result = api_new(L, "model_output", sizeof *result);
    Error error;
    switch (bounded_run(&job, result, &error)) {
    case BOUNDED_DONE:
        if (!push_records(L, &result->output)) {
            error_set(&error, "assimp made no sound model of it");
            break;
        }
        const size_t size = result->output.size;
        buffer_free(&result->output);
        api_account(L, 2 * size);
        return 1;
    case BOUNDED_TOO_SLOW:
        error_set(&error, "assimp took more than %.0f seconds over it", job.seconds);
        break;
    case BOUNDED_TOO_MUCH_OUTPUT:
        error_set(&error, "it unfolds to more than %zu MiB", job.max_output >> 20);
        break;
    case BOUNDED_CRASHED:
        error_set(&error, "assimp crashed on it, or needed more than %zu MiB", memory >> 20);
        break;
    case BOUNDED_NOT_INSTALLED:
    case BOUNDED_FAILED: break;
    }
    buffer_free(&result->output);
    return api_refuse(L, &error);
}

void api_open_model(lua_State *L) {
    static const luaL_Reg functions[] = {{"read_model", read_model}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "model_output", release);
}
