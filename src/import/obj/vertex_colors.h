// Finds and drops the vertex colours that only repeat a mesh's texture, as a scanner's do.
#pragma once
#include "geometry/mesh.h"
#include "image/image.h"

// Sums over a sample of vertices, which can be added up for several meshes.
typedef struct {
    double count;
    double colors[3], squares; // of the vertex colours
    double misses;             // the squared differences between those and their texels
} ColorSums;

// The texture lies at uv * scale + offset, and repeats. The mesh must have UVs and colours.
ColorSums vertex_colors_against(const Mesh *mesh, const Image *texture, const double scale[2],
                                const double offset[2]);
// A copy of an OBJ's or a PLY's mesh, less its colours.
Mesh *vertex_colors_dropped(const Mesh *mesh);
