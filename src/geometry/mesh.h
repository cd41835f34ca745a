// The indexed triangle mesh, which every shape and imported model becomes.
#pragma once
#include "base/memory.h"
#include "geometry/vector.h"

#include <stdbool.h>
#include <stdint.h>

enum { MESH_MAX_TRIANGLES = 100000000, MESH_MAX_VERTICES = 300000000 };
// The GPU squares coordinates in single precision.
#define MESH_MAX_COORDINATE 1e15

// A mesh does not change once it is built, and is shared by reference counting.
typedef struct Mesh {
    unsigned references;
    uint64_t serial; // unique for the whole run, unlike the mesh's address
    uint32_t vertex_count, triangle_count;
    Vector origin;     // positions count from here, which keeps surveyed coordinates precise
    Box bounds;        // of the positions, so also counted from the origin
    float *positions;  // three numbers a vertex
    float *normals;    // three, of unit length
    float *uvs;        // two, or NULL
    float *second_uvs; // two, or NULL; only a mesh with `uvs` has them
    float *colors;     // three, or NULL
    float *tangents;   // four, the last being the handedness, or NULL
    uint32_t *indices;
    struct Mesh *with_tangents; // made on first use
    enum { BACKS_UNEXAMINED, BACKS_HIDDEN, BACKS_MAY_SHOW } backs;
    Attachment gpu;
} Mesh;

// Allocates positions, normals and indices. Fill them, then call mesh_measure.
Mesh *mesh_create(uint32_t vertex_count, uint32_t triangle_count, bool uvs, bool colors);
void mesh_adopt_indices(Mesh *mesh, uint32_t *indices, uint32_t triangle_count);
void mesh_measure(Mesh *mesh);
Mesh *mesh_retain(Mesh *mesh);
void mesh_release(Mesh *mesh);
size_t mesh_bytes(const Mesh *mesh);

// The origin for positions within these bounds: their centre if they are far away, else zero.
Vector mesh_origin_for(Box bounds);

// A copy in which corners share a vertex only if they also share a key. Vertices keep their numbers
// and the extra ones follow. Each vertex's key goes to a new array in `vertex_keys`; it is
// UINT32_MAX where no triangle uses the vertex.
Mesh *mesh_split(const Mesh *mesh, const uint32_t *corner_keys, uint32_t **vertex_keys);

// The sum of the triangles' area-weighted normals, which is zero for a closed mesh.
Vector mesh_facing(const Mesh *mesh, double *area);

// How many triangles are wound against all three of their normals, beyond doubt.
uint32_t mesh_count_misturned(const Mesh *mesh);
// Reverses the triangles that are wound against their normals, in a mesh still being built.
void mesh_rewind(Mesh *mesh);

static inline Vector mesh_corner(const Mesh *mesh, size_t corner) {
    return vector_of(mesh->positions + (size_t)3 * mesh->indices[corner]);
}
