// Evaluates a reflection model for given directions, with no mesh and no lights. Plots use it.
#pragma once
#include "render/pipeline.h"

// Holds L and V on the way in, for N = +Z and T = +X, and the model's answer on the way out.
typedef union {
    struct {
        float L[4], V[4];
    };
    struct {
        float D[3], loops_cut, S[3], fresnel;
    };
} Reflected;

// Replaces each pair of directions with its results. No description needs to be loaded.
bool evaluate_pass(Pipeline *pipeline, const Material *material, Reflected *pairs, size_t count,
                   Error *error);
