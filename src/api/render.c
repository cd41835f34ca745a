// The bindings that render, time and probe a description.
#include "api/api.h"
#include "base/parallel.h"

static int render(lua_State *L) {
    const Description description = api_check_description(L, 1);
    Image **image = api_new_image(L);
    Error error;
    *image = renderer_render(api_renderer(L), &description, &error);
    return api_return_image(L, *image, &error);
}

// Returns milliseconds.
static int time_render(lua_State *L) {
    const Description description = api_check_description(L, 1);
    Error error;
    const double start = clock_seconds();
    if (!renderer_draw_only(api_renderer(L), &description, &error)) return api_refuse(L, &error);
    lua_pushnumber(L, 1000 * (clock_seconds() - start));
    return 1;
}

static int check_description(lua_State *L) {
    const Description description = api_check_description(L, 1);
    Error error;
    if (!renderer_check(api_renderer(L), &description, &error)) return api_refuse(L, &error);
    lua_pushboolean(L, true);
    return 1;
}

typedef struct {
    const char *vector, *number;
} ValueNames;

static void push_values(lua_State *L, const float *values, const ValueNames *names, size_t count) {
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        api_set_vector(L, names[i].vector, vector_of(values + 4 * i));
        if (names[i].number) api_set_number(L, names[i].number, values[4 * i + 3]);
    }
}

#define AS_VALUE_NAMES(constant, vector, number) [constant] = {vector, number},

static void push_site(lua_State *L, const ProbeSite *site, size_t light_count) {
    static const ValueNames site_names[] = {PROBE_SITE_VALUES(AS_VALUE_NAMES)};
    static const ValueNames light_names[] = {PROBE_LIGHT_VALUES(AS_VALUE_NAMES)};
    push_values(L, site->values[0], site_names, COUNT_OF(site_names));
    lua_newtable(L);
    for (size_t i = 0; i < light_count; i++) {
        push_values(L, site->lights[i][0], light_names, COUNT_OF(light_names));
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, "lights");
}

// probe(description, x, y): a list of sites, which is empty for the background.
static int probe(lua_State *L) {
    const int x = (int)luaL_checkinteger(L, 2), y = (int)luaL_checkinteger(L, 3);
    const Description description = api_check_description(L, 1);
    Probe *found = api_new(L, NULL, sizeof *found);
    Error error;
    if (!renderer_probe(api_renderer(L), &description, x, y, found, &error))
        return api_refuse(L, &error);
    lua_newtable(L);
    if (!found->hit) return 1;
    api_set_integer(L, "draw", found->draw + 1);
    api_set_integer(L, "style", draws_at(description.draws, found->draw)->style + 1);
    api_set_integer(L, "triangle", found->triangle + 1);
    api_set_string(L, "side", found->back ? "back" : "front");
    for (int i = 0; i < found->site_count; i++) {
        push_site(L, &found->sites[i], description.light_count);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

// How many pixels of a render are not finite, and the first one's x and y; or nothing.
static int faults(lua_State *L) {
    const Faults found = api_check_image(L, 1)->faults;
    if (!found.count) return 0;
    lua_pushinteger(L, (lua_Integer)found.count);
    lua_pushinteger(L, found.x);
    lua_pushinteger(L, found.y);
    return 3;
}

static int is_blank(lua_State *L) {
    lua_pushboolean(L, image_is_blank(api_check_image(L, 1)));
    return 1;
}

static int prepare(lua_State *L) {
    device_prepare(api_device(L));
    return 0;
}

static int info(lua_State *L) {
    Error error;
    if (!device_start(api_device(L), &error)) api_fail(L, "%s", error.message);
    const DeviceInfo *device = &api_device(L)->info;
    lua_newtable(L);
    api_set_string(L, "vendor", device->vendor);
    api_set_string(L, "renderer", device->renderer);
    api_set_string(L, "version", device->version);
    api_set_string(L, "glsl", device->glsl);
    api_set_string(L, "context", device->context);
    api_set_integer(L, "max_size", device->max_size);
    api_set_integer(L, "max_texture_size", device->max_texture_size);
    api_set_integer(L, "max_samples", device->max_samples);
    return 1;
}

static int object_count(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)device_object_count(api_device(L)));
    return 1;
}

void api_open_render(lua_State *L) {
    static const luaL_Reg functions[] = {{"render", render},
                                         {"time_render", time_render},
                                         {"check_description", check_description},
                                         {"probe", probe},
                                         {"image_faults", faults},
                                         {"image_is_blank", is_blank},
                                         {"prepare_gl", prepare},
                                         {"gl_info", info},
                                         {"gl_object_count", object_count},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_set_integer(L, "MAX_LIGHTS", MAX_LIGHTS);
}
