// Triangles as a PLY, STL or glTF file lists them, and the step that makes a Mesh of them.
#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "geometry/mesh.h"
#include "geometry/transform.h"

// In degrees. Where a file gives no normals, edges that are sharper than this stay sharp.
enum { DEFAULT_CREASE = 60 };

typedef struct {
    Vector direction; // of any length
    double handedness;
} RawTangent;

// The numbers may be anything, NaN included, but the reader has checked that each index is in
// range. An attribute has an entry for each position, or is empty.
typedef struct {
    Buffer positions;  // Vector
    Buffer normals;    // Vector, of any length
    Buffer colors;     // double[3]
    Buffer uvs;        // double[2], with V upwards
    Buffer second_uvs; // the same; only beside `uvs`
    Buffer tangents;   // RawTangent; all are dropped if one has no direction
    Buffer indices;    // uint32_t, three for each triangle
    Buffer uv_indices; // uint32_t, one for each index, if corners choose their UVs; else empty
} RawMesh;

// Applies the transform, and computes the normals that are missing or zero. Fails if a position is
// not finite or the mesh is past a limit. Either way it frees the raw mesh.
Mesh *raw_mesh_finish(RawMesh *raw, const Transform *transform, double crease, Error *error);
// Turns each front into a back, and reverses each handedness, as a mirror does.
void raw_mesh_reverse(RawMesh *raw);
void raw_mesh_free(RawMesh *raw);
// Fails if so many vertices or triangles are past the limits of a mesh.
bool raw_mesh_check_size(size_t vertex_count, size_t triangle_count, Error *error);
