// Lua's bindings for fitting a material to a picture: the residuals, and the least-squares solver.
#include "api/api.h"
#include "image/metrics/least_squares.h"
#include "image/metrics/residuals.h"

#include <string.h>

enum { MAX_GUIDES = 8 };

static const Samples *check_samples(lua_State *L, int index) {
    return luaL_checkudata(L, index, "samples");
}

static const Reading *check_reading(lua_State *L, int index, size_t count) {
    const Reading *reading = luaL_checkudata(L, index, "reading");
    luaL_argcheck(L, reading->count == count, index, "a reading of other samples");
    return reading;
}

static size_t reading_bytes(size_t count) {
    return sizeof(Reading) + count * sizeof(float[3]);
}

static double number_at(lua_State *L, int list, size_t index) {
    lua_geti(L, list, (lua_Integer)index + 1);
    const double number = luaL_checknumber(L, -1);
    lua_pop(L, 1);
    return number;
}

static void push_numbers(lua_State *L, const double *numbers, size_t count) {
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_pushnumber(L, numbers[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

// choose_samples(target, guides, jumps, margin, limit, sparse): the samples, their count, whether
// the target is clipped to white, whether any sample has reached white, and the samples' lattice.
static int choose(lua_State *L) {
    const Image *target = api_check_image(L, 1);
    const size_t count = (size_t)luaL_len(L, 2), limit = (size_t)luaL_checkinteger(L, 5);
    luaL_argcheck(L, count >= 1 && count <= MAX_GUIDES, 2, "too few or too many guides");
    Guide guides[MAX_GUIDES];
    for (size_t i = 0; i < count; i++) {
        lua_geti(L, 2, (lua_Integer)i + 1);
        const Image *image = api_check_image(L, -1);
        luaL_argcheck(L,
                      image->format == PIXELS_FLOAT && image->width == target->width &&
                          image->height == target->height,
                      2, "a guide must be floats of the target's size");
        guides[i] = (Guide){image, (float)number_at(L, 3, i)};
        lua_pop(L, 1);
    }
    const int margin = (int)luaL_checkinteger(L, 4);
    const bool sparse = lua_toboolean(L, 6);
    Samples *samples = api_new(L, "samples", sizeof(Samples) + limit * sizeof(Sample));
    samples_choose(samples, limit, target, guides, count, margin, sparse);
    lua_pushinteger(L, (lua_Integer)samples->count);
    lua_pushboolean(L, samples->clipped);
    lua_pushboolean(L, samples_reach_white(samples));
    lua_newtable(L);
    api_set_integer(L, "step", (lua_Integer)samples->lattice.step);
    api_set_integer(L, "width", (lua_Integer)samples->lattice.width);
    api_set_integer(L, "height", (lua_Integer)samples->lattice.height);
    return 5;
}

// read_samples(samples, picture): a reading, or nothing if it is not finite.
static int read_picture(lua_State *L) {
    const Samples *samples = check_samples(L, 1);
    const Image *picture = api_check_image(L, 2);
    for (size_t i = 0; i < samples->count; i++)
        luaL_argcheck(
            L, (int)samples->at[i].x < picture->width && (int)samples->at[i].y < picture->height, 2,
            "too small");
    return samples_read(samples, picture, api_new(L, "reading", reading_bytes(samples->count)));
}

// mix_readings(base, others, weights): base + the sum of weight (other - base), with three weights
// for each of the others.
static int mix(lua_State *L) {
    const Reading *base = luaL_checkudata(L, 1, "reading");
    const size_t count = (size_t)luaL_len(L, 2), bytes = reading_bytes(base->count);
    Reading *sum = memcpy(api_new(L, "reading", bytes), base, bytes);
    for (size_t i = 0; i < count; i++) {
        float weights[3];
        for (size_t c = 0; c < 3; c++) weights[c] = (float)number_at(L, 3, 3 * i + c);
        lua_geti(L, 2, (lua_Integer)i + 1);
        reading_add_change(sum, base, check_reading(L, -1, base->count), weights);
        lua_pop(L, 1);
    }
    return 1;
}

static double *push_residuals(lua_State *L, const Samples *samples, int index) {
    const Reading *reading = check_reading(L, index, samples->count);
    double *residuals = api_new(L, NULL, samples->count * sizeof(double[3]));
    samples_residuals(samples, reading, residuals);
    return residuals;
}

// measure_reading(samples, reading, limit): the RMS residual, and the share of the residuals that
// exceed the limit.
static int measure(lua_State *L) {
    const Samples *samples = check_samples(L, 1);
    const double limit = luaL_checknumber(L, 3), *residuals = push_residuals(L, samples, 2);
    const size_t count = 3 * samples->count;
    size_t outliers = 0;
    for (size_t i = 0; i < count; i++) outliers += fabs(residuals[i]) > limit;
    lua_pushnumber(L, sqrt(least_squares_dot(residuals, residuals, count) / (double)count));
    lua_pushnumber(L, (double)outliers / (double)count);
    return 2;
}

// Finite differences. The list on top of the stack has { reading, step, channel, before } for each
// unknown: the reading after a step in that unknown, the only channel that it affects or 0 for all,
// and the reading before the step if that is not the one of `residuals`.
static void fill_jacobian(lua_State *L, const Samples *samples, size_t unknown_count,
                          const double *residuals, double *jacobian) {
    const size_t count = 3 * samples->count;
    const int list = lua_gettop(L);
    for (size_t i = 0; i < unknown_count; i++) {
        double *column = jacobian + i * count;
        lua_geti(L, -1, (lua_Integer)i + 1);
        const double per_step = 1 / number_at(L, -1, 1);
        const size_t channel = (size_t)number_at(L, -1, 2);
        lua_geti(L, -1, 1);
        samples_residuals(samples, check_reading(L, -1, samples->count), column);
        const double *before =
            lua_geti(L, -2, 4) == LUA_TNIL ? residuals : push_residuals(L, samples, -1);
        for (size_t at = 0; at < count; at++)
            column[at] =
                !channel || at % 3 + 1 == channel ? (column[at] - before[at]) * per_step : 0;
        lua_settop(L, list);
    }
}

// The arguments of least_squares.
enum { SAMPLES = 1, START, LOW, HIGH, READING_AT, STEPS_AT, MAX_TRIALS, SLACK };

static void call_at(lua_State *L, int function, const double *x) {
    lua_pushvalue(L, function);
    push_numbers(L, x, lua_rawlen(L, START));
    lua_call(L, 1, 1);
}

static bool residuals_at(void *context, const double *x, double *residuals) {
    lua_State *L = context;
    const Samples *samples = check_samples(L, SAMPLES);
    call_at(L, READING_AT, x);
    const bool drawn = lua_toboolean(L, -1);
    if (drawn) samples_residuals(samples, check_reading(L, -1, samples->count), residuals);
    lua_pop(L, 1);
    const double slack = lua_tonumber(L, SLACK);
    for (size_t at = 0; drawn && slack > 0 && at < 3 * samples->count; at++)
        residuals[at] = copysign(fmax(fabs(residuals[at]) - slack, 0), residuals[at]);
    return drawn;
}

static void jacobian_at(void *context, const double *x, const double *residuals, double *jacobian) {
    lua_State *L = context;
    const Samples *samples = check_samples(L, SAMPLES);
    const size_t count = 3 * samples->count, unknowns = lua_rawlen(L, START);
    const bool has_slack = lua_tonumber(L, SLACK) > 0;
    const int top = lua_gettop(L);
    // The slopes are those of the whole residuals, and zero for a residual within the slack.
    if (has_slack) call_at(L, READING_AT, x);
    const double *whole = has_slack ? push_residuals(L, samples, -1) : residuals;
    call_at(L, STEPS_AT, x);
    fill_jacobian(L, samples, unknowns, whole, jacobian);
    for (size_t at = 0; has_slack && at < count * unknowns; at++)
        if (residuals[at % count] == 0) jacobian[at] = 0;
    lua_settop(L, top);
}

// least_squares(samples, start, low, high, reading_at, steps_at, max_trials, slack): the best
// point, and whether the search converged. Only the part of a residual beyond any slack counts.
static int least_squares(lua_State *L) {
    lua_settop(L, SLACK);
    LeastSquares problem = {.residual_count = 3 * check_samples(L, SAMPLES)->count,
                            .unknown_count = lua_rawlen(L, START),
                            .max_trials = (int)luaL_checkinteger(L, MAX_TRIALS),
                            .context = L,
                            .residuals = residuals_at,
                            .jacobian = jacobian_at};
    const size_t count = problem.unknown_count;
    luaL_argcheck(L, count <= MAX_UNKNOWNS && count <= problem.residual_count, START, "too many");
    double x[MAX_UNKNOWNS] = {0};
    for (size_t i = 0; i < count; i++) {
        x[i] = number_at(L, START, i);
        problem.low[i] = number_at(L, LOW, i);
        problem.high[i] = number_at(L, HIGH, i);
    }
    double *work = lua_newuserdatauv(L, least_squares_work_size(&problem) * sizeof *work, 0);
    const bool converged = least_squares_solve(&problem, x, work);
    push_numbers(L, x, count);
    lua_pushboolean(L, converged);
    return 2;
}

// normal_equations(samples, reading, steps): the rows of J'J, each followed by its part of J'r.
static int normal_equations(lua_State *L) {
    const Samples *samples = check_samples(L, 1);
    const size_t count = 3 * samples->count, unknowns = (size_t)luaL_len(L, 3);
    luaL_argcheck(L, unknowns <= MAX_UNKNOWNS, 3, "too many");
    const double *residuals = push_residuals(L, samples, 2);
    double *jacobian = api_new(L, NULL, count * unknowns * sizeof *jacobian);
    lua_pushvalue(L, 3);
    fill_jacobian(L, samples, unknowns, residuals, jacobian);
    lua_newtable(L);
    for (size_t i = 0; i < unknowns; i++) {
        double row[MAX_UNKNOWNS + 1];
        for (size_t j = 0; j <= unknowns; j++)
            row[j] = least_squares_dot(jacobian + i * count,
                                       j < unknowns ? jacobian + j * count : residuals, count);
        push_numbers(L, row, unknowns + 1);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

void api_open_fit(lua_State *L) {
    static const luaL_Reg functions[] = {{"choose_samples", choose},
                                         {"read_samples", read_picture},
                                         {"mix_readings", mix},
                                         {"measure_reading", measure},
                                         {"least_squares", least_squares},
                                         {"normal_equations", normal_equations},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_set_integer(L, "MAX_UNKNOWNS", MAX_UNKNOWNS);
    api_define_type(L, "samples", NULL);
    api_define_type(L, "reading", NULL);
}
