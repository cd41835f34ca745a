// Lua's bindings for image/metrics/explain, and the few other image operations that explain needs.
#include "api/api.h"
#include "image/metrics/explain/align.h"
#include "image/metrics/explain/background.h"
#include "image/metrics/explain/cost.h"
#include "image/metrics/explain/match.h"
#include "image/retouch.h"

enum { MAX_RENDERS = 8 };

// Checks for an image in floats, of the same size as `like` unless that is NULL.
static const Image *check_floats(lua_State *L, int index, const Image *like) {
    const Image *image = api_check_image(L, index);
    luaL_argcheck(L, image->format == PIXELS_FLOAT, index, "not in floats");
    luaL_argcheck(L, !like || (image->width == like->width && image->height == like->height), index,
                  "another size");
    return image;
}

static void set_boolean(lua_State *L, const char *key, bool value) {
    lua_pushboolean(L, value);
    lua_setfield(L, -2, key);
}

// image_laid_over(image, color)
static int laid_over(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    float color[3];
    vector_store(api_check_vector(L, 2), color);
    Image **made = api_new_image(L);
    *made = background_composite(image, color);
    return api_return_image(L, *made, NULL);
}

// image_without_alpha(image): a copy in floats that reads as opaque.
static int without_alpha(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    Image **made = api_new_image(L);
    *made = image_retouched(image, RETOUCH_CLAMP, 1);
    (*made)->opaque = true;
    return api_return_image(L, *made, NULL);
}

// image_mean(image...)
static int mean(lua_State *L) {
    const Image *first = check_floats(L, 1, NULL);
    const int count = lua_gettop(L);
    Image **made = api_new_image(L);
    *made = image_create(first->width, first->height, PIXELS_FLOAT);
    float *sum = (*made)->pixels;
    for (int i = 1; i <= count; i++) {
        const float *values = check_floats(L, i, first)->pixels;
        for (size_t at = 0; at < image_bytes(first) / sizeof(float); at++)
            sum[at] = (i > 1 ? sum[at] : 0) + values[at] / (float)count;
    }
    return api_return_image(L, *made, NULL);
}

static int quality(lua_State *L) {
    lua_pushinteger(L, api_check_image(L, 1)->quality);
    return 1;
}

// cost_grid(picture, step)
static int grid(lua_State *L) {
    const Image *picture = check_floats(L, 1, NULL);
    const int step = (int)luaL_checkinteger(L, 2);
    luaL_argcheck(L, step > 0 && step % 2 == 1, 2, "not odd");
    Image **made = api_new_image(L);
    *made = cost_grid(picture, step);
    return api_return_image(L, *made, NULL);
}

// cost_of_render(grid, render): the cost, the gradient cost, and how many pixels differ visibly.
static int render_cost(lua_State *L) {
    const Image *samples = check_floats(L, 1, NULL);
    const Cost found = cost_of_render(samples, check_floats(L, 2, samples));
    lua_pushnumber(L, found.cost);
    lua_pushnumber(L, found.gradient_cost);
    lua_pushinteger(L, (lua_Integer)found.differing);
    return 3;
}

// costs_where_different(grid, render, render)
static int costs_where_different(lua_State *L) {
    const Image *samples = check_floats(L, 1, NULL);
    const Image *renders[] = {check_floats(L, 2, samples), check_floats(L, 3, samples)};
    double costs[2];
    cost_where_different(samples, renders, costs);
    lua_pushnumber(L, costs[0]);
    lua_pushnumber(L, costs[1]);
    return 2;
}

static int brightness_ratio(lua_State *L) {
    const Image *samples = check_floats(L, 1, NULL);
    lua_pushnumber(L, cost_brightness_ratio(samples, check_floats(L, 2, samples)));
    return 1;
}

// test_match(picture, render...)
static int test_match(lua_State *L) {
    const Image *picture = check_floats(L, 1, NULL), *renders[MAX_RENDERS];
    const int count = lua_gettop(L) - 1;
    luaL_argcheck(L, count >= 1 && count <= MAX_RENDERS, 2, "too few renders, or too many");
    for (int i = 0; i < count; i++) renders[i] = check_floats(L, i + 2, picture);
    lua_newtable(L);
    Image **errors = api_new_image(L);
    Match match;
    *errors = match_test(picture, renders, (size_t)count, &match);
    api_account(L, image_bytes(*errors));
    lua_setfield(L, -2, "errors");
    set_boolean(L, "matches", match.matches);
    set_boolean(L, "plain_background", match.plain_background);
    api_set_vector(L, "background", vector_of(match.background));
    api_set_integer(L, "covered", (lua_Integer)match.covered);
    api_set_integer(L, "judged", (lua_Integer)match.judged);
    api_set_number(L, "error", match.error);
    api_set_integer(L, "worst_x", match.worst_x);
    api_set_integer(L, "worst_y", match.worst_y);
    return 1;
}

// align_edges(picture, render, centre_x, centre_y)
static int align(lua_State *L) {
    const Image *picture = check_floats(L, 1, NULL), *render = check_floats(L, 2, picture);
    const double centre[2] = {luaL_checknumber(L, 3), luaL_checknumber(L, 4)};
    Alignment alignments[ALIGNMENT_COUNT];
    align_edges(picture, render, centre, alignments);
    lua_newtable(L);
    for (int i = 0; i < ALIGNMENT_COUNT; i++) {
        lua_newtable(L);
        set_boolean(L, "flip_x", alignments[i].flips[0]);
        set_boolean(L, "flip_y", alignments[i].flips[1]);
        api_set_number(L, "scale", alignments[i].scale);
        api_set_number(L, "right", alignments[i].shift[0]);
        api_set_number(L, "down", alignments[i].shift[1]);
        api_set_number(L, "correlation", alignments[i].correlation);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

// sum_errors_by_label(errors, labels, channel, count, threshold?): two lists by label, from 0: the
// sum of the errors, and the number of judged pixels. A pixel's label is its `channel` in `labels`.
// With a threshold it is 1 if the brightest of red, green and blue is above that, and otherwise 0.
static int sum_errors_by_label(lua_State *L) {
    const Image *errors = check_floats(L, 1, NULL), *labels = check_floats(L, 2, errors);
    const size_t channel = (size_t)luaL_checkinteger(L, 3) % 4,
                 count = (size_t)luaL_checkinteger(L, 4);
    const bool by_threshold = !lua_isnoneornil(L, 5);
    const double threshold = luaL_optnumber(L, 5, 0);
    double(*sums)[2] = api_new(L, NULL, count * sizeof *sums);
    const float *error = errors->pixels, *label = labels->pixels;
    for (size_t i = 0; i < 4 * (size_t)errors->width * (size_t)errors->height; i += 4) {
        if (labels != errors && !(label[i + 3] > 0)) continue;
        const double brightest = fmaxf(label[i], fmaxf(label[i + 1], label[i + 2]));
        const double bin = by_threshold ? brightest > threshold : label[i + channel] + 0.5;
        if (!(bin >= 0 && bin < (double)count)) continue;
        sums[(size_t)bin][0] += error[i];
        sums[(size_t)bin][1] += error[i + 3];
    }
    for (size_t list = 0; list < 2; list++) {
        lua_newtable(L);
        for (size_t i = 0; i < count; i++) {
            lua_pushnumber(L, sums[i][list]);
            lua_rawseti(L, -2, (lua_Integer)i);
        }
    }
    return 2;
}

// signed_difference(a, b, gain): mid grey + gain (a - b).
static int difference(lua_State *L) {
    const Image *a = check_floats(L, 1, NULL), *b = check_floats(L, 2, a);
    const float gain = (float)luaL_checknumber(L, 3), *from = a->pixels, *less = b->pixels;
    Image **made = api_new_image(L);
    *made = image_create(a->width, a->height, PIXELS_8);
    (*made)->opaque = true;
    uint8_t *bytes = (*made)->pixels;
    for (size_t i = 0; i < image_bytes(*made); i++)
        bytes[i] = i % 4 == 3 ? 255 : to_byte(0.5F + gain * (from[i] - less[i]));
    return api_return_image(L, *made, NULL);
}

void api_open_explain(lua_State *L) {
    static const luaL_Reg functions[] = {{"image_laid_over", laid_over},
                                         {"image_without_alpha", without_alpha},
                                         {"image_mean", mean},
                                         {"image_quality", quality},
                                         {"cost_grid", grid},
                                         {"cost_of_render", render_cost},
                                         {"costs_where_different", costs_where_different},
                                         {"brightness_ratio", brightness_ratio},
                                         {"test_match", test_match},
                                         {"align_edges", align},
                                         {"sum_errors_by_label", sum_errors_by_label},
                                         {"signed_difference", difference},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
