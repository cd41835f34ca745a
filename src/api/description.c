#include "api/api.h"

// Reads the tables that scripts/matlab/render.lua builds.

static const Vector zero = {0, 0, 0};

// Memory that lives as long as the table at `keeper`.
static void *kept(lua_State *L, int keeper, size_t size) {
    void *memory = api_new(L, NULL, size);
    lua_rawseti(L, keeper, (lua_Integer)lua_rawlen(L, keeper) + 1);
    return memory;
}

static void read_pair(lua_State *L, const char *key, float *pair) {
    lua_getfield(L, -1, key);
    for (int i = 0; i < 2; i++) {
        lua_geti(L, -1, i + 1);
        pair[i] = (float)lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}

// This and the next few read the table on top of the stack.
static const Map *read_map(lua_State *L, int keeper) {
    static const char *const wraps[] = {"repeat", "clamp", "mirror", NULL};
    static const char *const samplings[] = {"linear", "nearest", NULL};
    static const char *const channels[] = {"auto", "r", "g", "b", "a", "luminance", NULL};
    Map *map = kept(L, keeper, sizeof *map);
    lua_getfield(L, -1, "_image");
    map->image = api_check_image(L, -1);
    lua_pop(L, 1);
    read_pair(L, "scale", map->scale);
    read_pair(L, "offset", map->offset);
    map->base = (float)api_number_field(L, -1, "base", 0);
    map->gain = (float)api_number_field(L, -1, "gain", 1);
    map->wrap = (Wrap)api_option_field(L, -1, "wrap", wraps);
    map->sampling = (Sampling)api_option_field(L, -1, "filter", samplings);
    map->channel = (Channel)api_option_field(L, -1, "channel", channels);
    return map;
}

static const Material *read_material(lua_State *L, int keeper) {
    static const char *const map_keys[MAP_SLOTS] = {"ambient_map",  "diffuse_map",   "specular_map",
                                                    "emissive_map", "shininess_map", "opacity_map",
                                                    "normal_map",   "bump_map"};
    Material *material = kept(L, keeper, sizeof *material);
    vector_store(api_vector_field(L, -1, "ambient", zero), material->ambient);
    vector_store(api_vector_field(L, -1, "diffuse", zero), material->diffuse);
    vector_store(api_vector_field(L, -1, "specular", zero), material->specular);
    vector_store(api_vector_field(L, -1, "emissive", zero), material->emissive);
    material->shininess = (float)api_number_field(L, -1, "shininess", 0);
    material->opacity = (float)api_number_field(L, -1, "opacity", 1);
    material->bump_strength = (float)api_number_field(L, -1, "bump_strength", 1);
    material->fresnel = api_boolean_field(L, -1, "fresnel");
    lua_getfield(L, -1, "program");
    material->reflection = api_check_reflection(L, -1);
    lua_pop(L, 1);
    for (int slot = 0; slot < MAP_SLOTS; slot++) {
        if (lua_getfield(L, -1, map_keys[slot]) != LUA_TNIL)
            material->maps[slot] = read_map(L, keeper);
        lua_pop(L, 1);
    }
    return material;
}

static Style read_style(lua_State *L, int keeper) {
    static const char *const shadings[] = {"flat", "gouraud", "phong", NULL};
    static const char *const normals[] = {"nlerp", "raw", "slerp", NULL};
    Style style = {.shading = (Shading)api_option_field(L, -1, "shading", shadings),
                   .normals = (NormalMode)api_option_field(L, -1, "normals", normals),
                   .front = read_material(L, keeper)};
    style.back = lua_getfield(L, -1, "back") == LUA_TNIL ? style.front : read_material(L, keeper);
    lua_pop(L, 1);
    return style;
}

static Light read_light(lua_State *L) {
    static const char *const kinds[] = {"directional", "point", "spot", NULL};
    const double outer = api_number_field(L, -1, "outer", 180);
    return (Light){.kind = (LightKind)api_option_field(L, -1, "kind", kinds),
                   .position = api_vector_field(L, -1, "position", zero),
                   .direction = api_vector_field(L, -1, "direction", zero),
                   .attenuation = api_vector_field(L, -1, "attenuation", (Vector){1, 0, 0}),
                   .ambient = api_vector_field(L, -1, "ambient", zero),
                   .diffuse = api_vector_field(L, -1, "diffuse", zero),
                   .specular = api_vector_field(L, -1, "specular", zero),
                   .inner = api_number_field(L, -1, "inner", outer),
                   .outer = outer,
                   .exponent = api_number_field(L, -1, "exponent", 0)};
}

static Camera read_camera(lua_State *L) {
    return (Camera){.eye = api_vector_field(L, -1, "eye", zero),
                    .forward = api_vector_field(L, -1, "forward", zero),
                    .up = api_vector_field(L, -1, "up", zero),
                    .fov = api_number_field(L, -1, "fov", 0),
                    .ortho = api_number_field(L, -1, "ortho", 0),
                    .near = api_number_field(L, -1, "near", 0),
                    .far = api_number_field(L, -1, "far", 0),
                    .depth_near = api_number_field(L, -1, "depth_near", 0),
                    .depth_far = api_number_field(L, -1, "depth_far", 0)};
}

static void read_lists(lua_State *L, int index, Description *description) {
    lua_newtable(L);
    const int keeper = lua_gettop(L);
    Style *styles = kept(L, keeper, description->draws->style_count * sizeof *styles);
    lua_getfield(L, index, "styles");
    for (uint32_t i = 0; i < description->draws->style_count; i++) {
        lua_geti(L, -1, i + 1);
        styles[i] = read_style(L, keeper);
        lua_pop(L, 1);
    }
    description->styles = styles;

    lua_getfield(L, index, "lights");
    description->light_count = (size_t)luaL_len(L, -1);
    luaL_argcheck(L, description->light_count <= MAX_LIGHTS, index, "too many lights");
    Light *lights = kept(L, keeper, description->light_count * sizeof *lights);
    for (size_t i = 0; i < description->light_count; i++) {
        lua_geti(L, -1, (lua_Integer)i + 1);
        lights[i] = read_light(L);
        lua_pop(L, 1);
    }
    description->lights = lights;
    lua_settop(L, keeper);
}

Description api_check_description(lua_State *L, int index) {
    static const char *const views[] = {"lit", "normals", "uv", "depth", NULL};
    Description description = {.ambient = api_vector_field(L, index, "ambient", zero),
                               .background = api_vector_field(L, index, "background", zero),
                               .width = (int)api_number_field(L, index, "width", 0),
                               .height = (int)api_number_field(L, index, "height", 0),
                               .samples = (int)api_number_field(L, index, "samples", 1),
                               .view = (View)api_option_field(L, index, "view", views),
                               .transparent = api_boolean_field(L, index, "transparent"),
                               .srgb = api_boolean_field(L, index, "srgb"),
                               .keep_floats = api_boolean_field(L, index, "float"),
                               .wireframe = api_boolean_field(L, index, "wireframe")};
    lua_getfield(L, index, "draws");
    description.draws = api_check_draws(L, -1);
    lua_getfield(L, index, "camera");
    description.camera = read_camera(L);
    lua_pop(L, 2);
    read_lists(L, index, &description);
    return description;
}
