// Adds bounds to the Levenberg-Marquardt solver of MINPACK, lmder.
#include "image/metrics/least_squares.h"

#include <cminpack.h>
#include <math.h>
#include <string.h>

#define COST_TOLERANCE 1e-4
#define STEP_TOLERANCE 1e-4
// Replaces each residual at a point that has none, so that MINPACK rejects the step.
#define HUGE_RESIDUAL 1e30

enum { LEFT_THE_BOUNDS = -1, OUT_OF_TRIALS = 5 };

// MINPACK scales its first step and its tolerance by the size of the unknowns. So it is given
// shifted unknowns, which all start at 1.
typedef struct {
    const LeastSquares *problem;
    double start[MAX_UNKNOWNS];
} Descent;

double least_squares_dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

// Turns MINPACK's shifted unknowns into x. Returns whether x had to be clamped to the bounds.
static bool to_bounded_point(const Descent *descent, const double *shifted, double *x) {
    const LeastSquares *problem = descent->problem;
    bool moved = false;
    for (size_t i = 0; i < problem->unknown_count; i++) {
        const double wanted = descent->start[i] + (shifted[i] - 1);
        x[i] = fmin(fmax(wanted, problem->low[i]), problem->high[i]);
        moved |= fabs(x[i] - wanted) > 1e-12;
    }
    return moved;
}

// MINPACK has no bounds. An unknown that is pushing against its bound is held by zeroing its column
// of the Jacobian. A step beyond a bound ends the descent, which restarts from the bound.
static int evaluate(void *context, int m, int n, const double *shifted, double *residuals,
                    double *jacobian, int stride, int wanted) {
    const Descent *descent = context;
    const LeastSquares *problem = descent->problem;
    double x[MAX_UNKNOWNS] = {0};
    const bool outside = to_bounded_point(descent, shifted, x);
    if (wanted == 1) {
        if (!problem->residuals(problem->context, x, residuals))
            for (int i = 0; i < m; i++) residuals[i] = HUGE_RESIDUAL;
        return 0;
    }
    if (outside) return LEFT_THE_BOUNDS;
    problem->jacobian(problem->context, x, residuals, jacobian);
    for (int i = 0; i < n; i++) {
        double *column = jacobian + (size_t)i * (size_t)stride;
        if (x[i] > problem->low[i] && x[i] < problem->high[i]) continue;
        if ((least_squares_dot(column, residuals, (size_t)m) > 0) == (x[i] <= problem->low[i]))
            memset(column, 0, (size_t)m * sizeof *column);
    }
    return 0;
}

size_t least_squares_work_size(const LeastSquares *problem) {
    return problem->residual_count * (problem->unknown_count + 2);
}

bool least_squares_solve(const LeastSquares *problem, double *x, double *work) {
    const size_t m = problem->residual_count, n = problem->unknown_count;
    int outcome = LEFT_THE_BOUNDS;
    for (int left = problem->max_trials; outcome == LEFT_THE_BOUNDS && left > 0;) {
        Descent descent = {.problem = problem};
        double shifted[MAX_UNKNOWNS] = {0}, scales[MAX_UNKNOWNS], scratch[4][MAX_UNKNOWNS];
        int pivots[MAX_UNKNOWNS], trials = 0, jacobians = 0;
        for (size_t i = 0; i < n; i++) {
            descent.start[i] = x[i];
            shifted[i] = scales[i] = 1;
        }
        outcome =
            lmder(evaluate, &descent, (int)m, (int)n, shifted, work, work + 2 * m, (int)m,
                  COST_TOLERANCE, STEP_TOLERANCE, 0, left, scales, 2, 1, 0, &trials, &jacobians,
                  pivots, scratch[0], scratch[1], scratch[2], scratch[3], work + m);
        to_bounded_point(&descent, shifted, x);
        left -= trials;
    }
    return outcome != LEFT_THE_BOUNDS && outcome != OUT_OF_TRIALS;
}
