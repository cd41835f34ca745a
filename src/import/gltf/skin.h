// Linear blend skinning: each vertex is moved by the weighted mean of its joints' transforms.
#pragma once
#include "import/gltf/accessor.h"
#include "import/mesh/raw_mesh.h"

// Four joints for each vertex, and their weights.
typedef struct {
    GltfAccessor joints, weights;
} GltfInfluence;

typedef struct {
    const GltfInfluence *influences;
    size_t influence_count;
    const Transform *joints; // each from the mesh's space to the model's
    uint32_t joint_count;
} GltfSkin;

// Moves the positions, normals and tangents.
bool gltf_skin_apply(const GltfSkin *skin, RawMesh *raw, Error *error);
