// The probe: reads back from the GPU every value that went into one pixel.
#pragma once
#include "render/passes/pass.h"

// One point at which the equation was evaluated. Positions are relative to the eye.
typedef struct {
    float values[PROBE_SITE_VALUE_COUNT][4];
    float lights[MAX_LIGHTS][PROBE_LIGHT_VALUE_COUNT][4]; // in the description's order
} ProbeSite;

typedef struct {
    bool hit, back;
    uint32_t draw, triangle;
    int site_count; // three under Gouraud shading, else one
    ProbeSite sites[3];
} Probe;

// Probes the nearest surface at a pixel. The target must hold floats, one sample to a pixel.
bool probe_pass(const Pass *pass, int x, int y, Probe *probe, Error *error);
