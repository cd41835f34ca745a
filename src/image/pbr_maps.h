#pragma once
#include "image/derive.h"

// The maps of ka, kd and ks for a surface that a file describes by metalness or by reflectance.

typedef struct {
    const Image *image; // or NULL for white
    float factor[3];    // linear
} PbrColor;

typedef struct {
    PbrColor base;
    PbrColor reflectance;         // head on, of what is not metal
    const Image *metalness_image; // or NULL for white
    PixelReading metalness;
    bool conserving; // what is reflected is taken from the diffuse colour
    bool nearest;    // how an image is enlarged to the size of the largest
} PbrSurface;

typedef enum { PBR_AMBIENT, PBR_DIFFUSE, PBR_SPECULAR } PbrTerm;

// In sRGB, with the factors multiplied in. It has 8 bits, unless one of the images has more.
Image *image_of_pbr_term(const PbrSurface *surface, PbrTerm term);
