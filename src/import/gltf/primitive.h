// One use of a glTF primitive by a node, and the step that makes a Mesh of it.
#pragma once
#include "geometry/mesh.h"
#include "geometry/transform.h"
#include "import/gltf/accessor.h"
#include "import/gltf/skin.h"

typedef enum { GLTF_TRIANGLES = 4, GLTF_TRIANGLE_STRIP, GLTF_TRIANGLE_FAN } GltfMode;

typedef enum {
    GLTF_POSITIONS,
    GLTF_NORMALS,
    GLTF_COLORS,
    GLTF_UVS,
    GLTF_SECOND_UVS,
    GLTF_TANGENTS,
    GLTF_ATTRIBUTES,
} GltfAttribute;

// A morph target: how far each attribute moves at a weight of 1.
typedef struct {
    double weight;
    GltfAccessor attributes[GLTF_ATTRIBUTES]; // any may be absent
} GltfTarget;

typedef struct {
    GltfMode mode;
    GltfAccessor attributes[GLTF_ATTRIBUTES], indices; // all but the positions may be absent
    const GltfTarget *targets;
    size_t target_count;
    GltfSkin skin;              // without influences if there is none
    Transform transform;        // to the model's space, after the targets and the skin
    Transform uv_transforms[2]; // from glTF's (u, v, 0) to ours, in which V runs upwards
} GltfPrimitive;

// Checks everything, except that an accessor without bytes may have any count within the limits of
// a mesh. The caller decides how much memory a file may take.
Mesh *gltf_primitive_mesh(const GltfPrimitive *primitive, Error *error);
