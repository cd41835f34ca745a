#pragma once
#include "render/description.h"

// Each value is four floats; a second name is the fourth. shaders/probe.glsl writes them.
typedef enum {
    PROBE_IDENTITY,
    PROBE_WEIGHTS_OPACITY,
    PROBE_PIXEL_POSITION_U,
    PROBE_PIXEL_NORMAL_V,
    PROBE_PIXEL_VIEW,
    PROBE_POSITION,
    PROBE_NORMAL_SHININESS,
    PROBE_VIEW,
    PROBE_KA,
    PROBE_KD,
    PROBE_KS,
    PROBE_KE,
    PROBE_VALUES
} ProbeValue;

typedef enum {
    PROBE_L_ATTENUATION,
    PROBE_D_SPOT,
    PROBE_S_FRESNEL,
    PROBE_AMBIENT,
    PROBE_DIFFUSE,
    PROBE_SPECULAR,
    PROBE_LIGHT_VALUES
} ProbeLightValue;

// One place at which the equation was evaluated. Positions count from the eye.
typedef struct {
    float values[PROBE_VALUES][4];
    float lights[MAX_LIGHTS][PROBE_LIGHT_VALUES][4]; // in the description's order
} ProbeSite;

typedef struct {
    bool hit, back;
    uint32_t draw, triangle;
    int site_count; // three under Gouraud shading, else one
    ProbeSite sites[3];
} Probe;

// Reads back from the GPU what went into the nearest surface at a pixel.
bool probe_pixel(const Description *description, int x, int y, Probe *probe, Error *error);
