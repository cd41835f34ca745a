// Bakes maps of ka, kd and ks for a PBR surface, which a file describes by metalness or
// reflectance.
#pragma once
#include "image/derive.h"

typedef struct {
    const Image *image; // or NULL for white
    float factor[3];    // linear
} PbrColor;

typedef struct {
    PbrColor base;
    PbrColor reflectance;         // F0, the reflectance at normal incidence, of the non-metal part
    const Image *metalness_image; // or NULL for white
    PixelReading metalness;
    bool conserving; // what is reflected is taken from the diffuse colour
    bool nearest;    // smaller images are enlarged by nearest neighbour, not bilinearly
} PbrSurface;

typedef enum { PBR_AMBIENT, PBR_DIFFUSE, PBR_SPECULAR } PbrTerm;

// In sRGB, with the factors multiplied in. It has 8 bits, unless one of the images has more.
Image *image_of_pbr_term(const PbrSurface *surface, PbrTerm term);
