// Nonlinear least squares within bounds, with which a material is fitted to a picture.
#pragma once
#include <stdbool.h>
#include <stddef.h>

enum { MAX_UNKNOWNS = 64 };

// The unknowns are scaled so that 1 is a large step. The two functions are called only at points
// within the bounds, and may leave by longjmp.
typedef struct {
    size_t residual_count, unknown_count; // at least as many residuals as unknowns
    double low[MAX_UNKNOWNS], high[MAX_UNKNOWNS];
    int max_trials;
    void *context;
    // Returns false for a point that has no residuals.
    bool (*residuals)(void *context, const double *x, double *residuals);
    // Writes one column for each unknown.
    void (*jacobian)(void *context, const double *x, const double *residuals, double *jacobian);
} LeastSquares;

// How many doubles of `work` least_squares_solve needs.
size_t least_squares_work_size(const LeastSquares *problem);
// Moves x to a local minimum, by Levenberg-Marquardt. Returns false if the trials ran out first.
bool least_squares_solve(const LeastSquares *problem, double *x, double *work);
double least_squares_dot(const double *a, const double *b, size_t count);
