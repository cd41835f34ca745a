// Reads a description from the Lua tables that scripts/matlab/render/describe.lua builds.
#include "api/api.h"

#include <string.h>

// A table must have exactly the keys of its struct, so that neither side can forget a field. Keys
// that start with "_" are the library's own. Each read_TYPE takes the value on top of the stack,
// and leaves it there.

typedef struct {
    lua_State *L;
    int keeper; // a table that keeps the memory that the description points to
} Reader;

static void *kept(const Reader *reader, size_t size) {
    void *memory = api_new(reader->L, NULL, size);
    lua_rawseti(reader->L, reader->keeper, (lua_Integer)lua_rawlen(reader->L, reader->keeper) + 1);
    return memory;
}

static const char *next_public_key(lua_State *L) {
    while (lua_next(L, -2)) {
        lua_pop(L, 1);
        const char *key = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "(not a name)";
        if (*key != '_') return key;
    }
    return NULL;
}

// Counting the keys is enough: if one of them is unknown, then a known key is missing, and reading
// that key raises the error.
static void refuse_strange_keys(lua_State *L, const char *record, const char *const *keys,
                                size_t count) {
    luaL_checktype(L, -1, LUA_TTABLE);
    size_t found = 0;
    for (lua_pushnil(L); next_public_key(L);) found++;
    if (found == count) return;
    lua_pushnil(L);
    for (const char *key = next_public_key(L); key; key = next_public_key(L)) {
        size_t i = 0;
        while (i < count && strcmp(key, keys[i]) != 0) i++;
        if (i == count) api_fail(L, "the core's %s has no field '%s'", record, key);
    }
}

static void push_field(lua_State *L, const char *key) {
    if (lua_getfield(L, -1, key) == LUA_TNIL) api_fail(L, "the core was given no '%s'", key);
}

#define AS_KEY(Type, name) #name,
#define EXPECT_KEYS(record, ...)                                                                   \
    static const char *const keys[] = {__VA_ARGS__};                                               \
    refuse_strange_keys(reader->L, record, keys, COUNT_OF(keys))

#define READ_FIELD(Type, name)                                                                     \
    push_field(reader->L, #name);                                                                  \
    record.name = read_##Type(reader);                                                             \
    lua_pop(reader->L, 1);

#define DEFINE_STRUCT_READER(Type, FIELDS)                                                         \
    static Type read_##Type(const Reader *reader) {                                                \
        EXPECT_KEYS(#Type, FIELDS(AS_KEY));                                                        \
        Type record;                                                                               \
        FIELDS(READ_FIELD)                                                                         \
        return record;                                                                             \
    }

#define DEFINE_ENUM_READER(Type, CHOICES)                                                          \
    static Type read_##Type(const Reader *reader) {                                                \
        static const char *const names[] = {CHOICES(AS_NAME) NULL};                                \
        return (Type)luaL_checkoption(reader->L, -1, NULL, names);                                 \
    }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.

// These two make functions that read a field of the table on top of the stack.
#define DEFINE_LIST_READER(Type)                                                                   \
    static const Type *list_of_##Type(const Reader *reader, const char *key, size_t *count) {      \
        push_field(reader->L, key);                                                                \
        *count = lua_rawlen(reader->L, -1);                                                        \
        Type *items = *count ? kept(reader, *count * sizeof *items) : NULL;                        \
        for (size_t i = 0; i < *count; i++) {                                                      \
            lua_rawgeti(reader->L, -1, (lua_Integer)i + 1);                                        \
            items[i] = read_##Type(reader);                                                        \
            lua_pop(reader->L, 1);                                                                 \
        }                                                                                          \
        lua_pop(reader->L, 1);                                                                     \
        return items;                                                                              \
    }

#define DEFINE_OPTIONAL_READER(Type)                                                               \
    static const Type *optional_##Type(const Reader *reader, const char *key) {                    \
        push_field(reader->L, key);                                                                \
        Type *item = read_bool(reader) ? kept(reader, sizeof *item) : NULL;                        \
        if (item) *item = read_##Type(reader);                                                     \
        lua_pop(reader->L, 1);                                                                     \
        return item;                                                                               \
    }

// NOLINTEND(bugprone-macro-parentheses)

static bool read_bool(const Reader *reader) {
    return lua_toboolean(reader->L, -1);
}

// A field that does not apply, such as a point light's direction, is false and reads as zero.
static double read_double(const Reader *reader) {
    return read_bool(reader) ? luaL_checknumber(reader->L, -1) : 0;
}

static Vector read_Vector(const Reader *reader) {
    return read_bool(reader) ? api_check_vector(reader->L, -1) : (Vector){0, 0, 0};
}

static int read_int(const Reader *reader) {
    return (int)luaL_checkinteger(reader->L, -1);
}

static Text read_Text(const Reader *reader) {
    luaL_checktype(reader->L, -1, LUA_TSTRING);
    return lua_tostring(reader->L, -1);
}

static Source read_Source(const Reader *reader) {
    return api_check_image(reader->L, -1);
}

static Letters read_Letters(const Reader *reader) {
    return read_bool(reader) ? read_Source(reader) : NULL;
}

static Numbers read_Numbers(const Reader *reader) {
    Numbers numbers = {.count = (int)luaL_len(reader->L, -1)};
    luaL_argcheck(reader->L, numbers.count <= 4, 1, "too many numbers");
    for (int i = 0; i < numbers.count; i++) {
        lua_geti(reader->L, -1, i + 1);
        numbers.at[i] = (float)read_double(reader);
        lua_pop(reader->L, 1);
    }
    return numbers;
}

// clang-format off
DEFINE_ENUM_READER(Shading, SHADINGS)
DEFINE_ENUM_READER(NormalMode, NORMAL_MODES)
DEFINE_ENUM_READER(View, VIEWS)
DEFINE_ENUM_READER(ColorSpace, COLOR_SPACES)
DEFINE_ENUM_READER(NormalMatrix, NORMAL_MATRICES)
DEFINE_ENUM_READER(Affine, AFFINE_PARTS)
DEFINE_ENUM_READER(LightKind, LIGHT_KINDS)
DEFINE_ENUM_READER(MarkKind, MARK_KINDS)
DEFINE_ENUM_READER(Wrap, WRAPS)
DEFINE_ENUM_READER(Filter, FILTERS)
DEFINE_ENUM_READER(Channel, CHANNELS)
// clang-format on

static Wraps read_Wraps(const Reader *reader) {
    lua_geti(reader->L, -1, 1);
    const Wrap u = read_Wrap(reader);
    lua_geti(reader->L, -2, 2);
    const Wrap v = read_Wrap(reader);
    lua_pop(reader->L, 2);
    return (Wraps){u, v};
}

// clang-format off
DEFINE_STRUCT_READER(Size, SIZE_FIELDS)
DEFINE_STRUCT_READER(Background, BACKGROUND_FIELDS)
DEFINE_STRUCT_READER(RenderOptions, RENDER_OPTIONS)
DEFINE_STRUCT_READER(ObjectOptions, OBJECT_OPTIONS)
DEFINE_STRUCT_READER(Camera, CAMERA_FIELDS)
DEFINE_STRUCT_READER(Light, LIGHT_FIELDS)
DEFINE_STRUCT_READER(Map, MAP_FIELDS)
DEFINE_STRUCT_READER(Uniform, UNIFORM_FIELDS)

DEFINE_LIST_READER(Light)
DEFINE_LIST_READER(Uniform)
DEFINE_LIST_READER(Vector)
DEFINE_OPTIONAL_READER(Map)
// clang-format on

static Reflection read_Reflection(const Reader *reader) {
    EXPECT_KEYS("Reflection", REFLECTION_SWITCHES(AS_KEY) "code", "uniforms");
    push_field(reader->L, "code");
    Reflection record = {.code = api_check_reflection_code(reader->L, -1)};
    lua_pop(reader->L, 1);
    record.uniforms = list_of_Uniform(reader, "uniforms", &record.uniform_count);
    REFLECTION_SWITCHES(READ_FIELD)
    return record;
}

#define AS_MAP_KEY(slot, key, content) key,
#define READ_MAP(slot, key, content) record.maps[slot] = optional_Map(reader, key);

static Material read_Material(const Reader *reader) {
    EXPECT_KEYS("Material", MATERIAL_FIELDS(AS_KEY) MAP_SLOTS(AS_MAP_KEY));
    Material record;
    MATERIAL_FIELDS(READ_FIELD)
    MAP_SLOTS(READ_MAP)
    return record;
}

DEFINE_OPTIONAL_READER(Material)

static Style read_Style(const Reader *reader) {
    EXPECT_KEYS("Style", "front", "back", "options");
    Style record = {.front = optional_Material(reader, "front")};
    luaL_argcheck(reader->L, record.front, 1, "a style has no material");
    record.back = optional_Material(reader, "back");
    if (!record.back) record.back = record.front;
    READ_FIELD(ObjectOptions, options)
    return record;
}

DEFINE_LIST_READER(Style)

static Mark read_Mark(const Reader *reader) {
    EXPECT_KEYS("Mark", MARK_FIELDS(AS_KEY) "points");
    Mark record;
    MARK_FIELDS(READ_FIELD)
    record.points = list_of_Vector(reader, "points", &record.point_count);
    return record;
}

DEFINE_LIST_READER(Mark)

static Description read_Description(const Reader *reader) {
    EXPECT_KEYS("Description", "draws", "styles", "lights", "marks", "ambient", "camera",
                "options");
    push_field(reader->L, "draws");
    Description record = {.draws = api_check_draws(reader->L, -1)};
    lua_pop(reader->L, 1);
    size_t style_count = 0;
    record.styles = list_of_Style(reader, "styles", &style_count);
    record.lights = list_of_Light(reader, "lights", &record.light_count);
    record.marks = list_of_Mark(reader, "marks", &record.mark_count);
    luaL_argcheck(reader->L, style_count >= record.draws->style_count, 1, "too few styles");
    luaL_argcheck(reader->L, record.light_count <= MAX_LIGHTS, 1, "too many lights");
    READ_FIELD(Vector, ambient)
    READ_FIELD(Camera, camera)
    READ_FIELD(RenderOptions, options)
    return record;
}

static Reader begin_reading(lua_State *L, int index) {
    luaL_checkstack(L, 32, NULL);
    lua_newtable(L);
    lua_pushvalue(L, index);
    return (Reader){L, lua_gettop(L) - 1};
}

Material api_check_material(lua_State *L, int index) {
    const Reader reader = begin_reading(L, index);
    const Material material = read_Material(&reader);
    lua_pop(L, 1);
    return material;
}

Description api_check_description(lua_State *L, int index) {
    const Reader reader = begin_reading(L, index);
    const Description description = read_Description(&reader);
    lua_pop(L, 1);
    return description;
}
