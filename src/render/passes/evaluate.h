#pragma once
#include "render/pipeline.h"

// A pair of directions for a reflection model, with N = +Z and T = +X; and then what it gave.
typedef union {
    struct {
        float L[4], V[4];
    };
    struct {
        float D[4], S[3], fresnel;
    };
} Reflected;

// Replaces each pair of directions with its results. The pipeline need have nothing loaded.
bool evaluate_pass(Pipeline *pipeline, const Material *material, Reflected *pairs, size_t count,
                   Error *error);
