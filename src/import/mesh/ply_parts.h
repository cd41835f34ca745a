// Makes a PLY's parts, from its triangles and from the colours and textures of its faces.
#pragma once
#include "import/mesh/mesh_file.h"

// A list is empty if the file does not give it.
typedef struct {
    Buffer colors;      // double[3], for each face
    Buffer textures;    // double, for each face: its `texnumber`, which may be anything
    Buffer of_triangle; // uint32_t: each triangle's face, if either of those is given
} PlyFaces;

// Adds a part for each texture in use, and one for the faces that have none. Frees the raw mesh.
bool ply_add_parts(MeshFile *model, RawMesh *raw, const PlyFaces *faces, Error *error);
