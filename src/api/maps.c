// Lua's bindings for examining a model's textures, and for deriving a material's maps from them.
#include "api/api.h"
#include "image/bleed.h"
#include "image/classify.h"
#include "image/pbr_maps.h"

static int is_linear(lua_State *L) {
    lua_pushboolean(L, image_is_linear(api_check_image(L, 1)));
    return 1;
}

static int alpha_is_cut_out(lua_State *L) {
    lua_pushboolean(L, image_alpha_is_cut_out(api_check_image(L, 1)));
    return 1;
}

// image_mask_channel(image): a texture's `channel`.
static int mask_channel(lua_State *L) {
    static const char *const channels[] = {[MASK_IN_RED] = "r",
                                           [MASK_IN_GREEN] = "g",
                                           [MASK_IN_BLUE] = "b",
                                           [MASK_IN_ALPHA] = "a",
                                           [MASK_IN_BRIGHTNESS] = "luminance"};
    lua_pushstring(L, channels[image_mask_channel(api_check_image(L, 1))]);
    return 1;
}

static int encoded_as_srgb(lua_State *L) {
    const Image *linear = api_check_image(L, 1);
    Image **made = api_new_image(L);
    *made = image_encoded_as_srgb(linear);
    return api_return_image(L, *made, NULL);
}

// From five arguments: the base, and the weights of r, g, b and a.
static PixelReading check_reading(lua_State *L, int first) {
    PixelReading reading = {.base = (float)luaL_checknumber(L, first)};
    for (int c = 0; c < 4; c++) reading.weights[c] = (float)luaL_checknumber(L, first + 1 + c);
    return reading;
}

// image_bled(colors, mask, reading...): a new image, or false if no fringe would show.
static int bled(lua_State *L) {
    const Image *colors = api_check_image(L, 1), *mask = api_check_image(L, 2);
    const PixelReading reading = check_reading(L, 3);
    Image **made = api_new_image(L);
    *made = image_bled(colors, mask, reading);
    if (*made) return api_return_image(L, *made, NULL);
    lua_pushboolean(L, false);
    return 1;
}

// image_of_reading(image, reading...)
static int of_reading(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    const PixelReading reading = check_reading(L, 2);
    Image **made = api_new_image(L);
    *made = image_of_reading(image, reading);
    return api_return_image(L, *made, NULL);
}

// image_gloss_from_roughness(image, reading...)
static int gloss_from_roughness(lua_State *L) {
    const Image *roughness = api_check_image(L, 1);
    const PixelReading reading = check_reading(L, 2);
    Image **made = api_new_image(L);
    *made = image_gloss_from_roughness(roughness, reading);
    return api_return_image(L, *made, NULL);
}

// image_reading_range(image, reading...): the least, the mean and the most.
static int reading_range(lua_State *L) {
    const ReadingRange range = image_reading_range(api_check_image(L, 1), check_reading(L, 2));
    lua_pushnumber(L, range.least);
    lua_pushnumber(L, range.mean);
    lua_pushnumber(L, range.most);
    return 3;
}

static const Image *optional_image(lua_State *L, int at) {
    return lua_toboolean(L, at) ? api_check_image(L, at) : NULL;
}

// From four arguments: an image or false, and the factors of r, g and b.
static PbrColor check_pbr_color(lua_State *L, int first) {
    PbrColor color = {.image = optional_image(L, first)};
    for (int c = 0; c < 3; c++) color.factor[c] = (float)luaL_checknumber(L, first + 1 + c);
    return color;
}

// image_of_pbr_term(term, conserving, nearest, base..., reflectance..., metalness, reading...)
static int of_pbr_term(lua_State *L) {
    static const char *const terms[] = {
        [PBR_AMBIENT] = "ambient", [PBR_DIFFUSE] = "diffuse", [PBR_SPECULAR] = "specular", NULL};
    const PbrTerm term = (PbrTerm)luaL_checkoption(L, 1, NULL, terms);
    const PbrSurface surface = {.conserving = lua_toboolean(L, 2),
                                .nearest = lua_toboolean(L, 3),
                                .base = check_pbr_color(L, 4),
                                .reflectance = check_pbr_color(L, 8),
                                .metalness_image = optional_image(L, 12),
                                .metalness = check_reading(L, 13)};
    Image **made = api_new_image(L);
    *made = image_of_pbr_term(&surface, term);
    return api_return_image(L, *made, NULL);
}

void api_open_maps(lua_State *L) {
    static const luaL_Reg functions[] = {{"image_is_linear", is_linear},
                                         {"image_bled", bled},
                                         {"image_alpha_is_cut_out", alpha_is_cut_out},
                                         {"image_mask_channel", mask_channel},
                                         {"image_encoded_as_srgb", encoded_as_srgb},
                                         {"image_gloss_from_roughness", gloss_from_roughness},
                                         {"image_of_reading", of_reading},
                                         {"image_reading_range", reading_range},
                                         {"image_of_pbr_term", of_pbr_term},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
