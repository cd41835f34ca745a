// One use of a glTF primitive by a node, and the step that makes a Mesh of it.
#pragma once
#include "geometry/mesh.h"
#include "geometry/transform.h"
#include "import/gltf/accessor.h"

typedef enum { GLTF_TRIANGLES = 4, GLTF_TRIANGLE_STRIP, GLTF_TRIANGLE_FAN } GltfMode;

typedef struct {
    GltfMode mode;
    GltfAccessor positions, normals, colors, uvs, indices; // all but the first may be absent
    Transform transform;                                   // from the mesh's space to the model's
    Transform uv_transform; // from glTF's (u, v, 0) to ours, in which V runs upwards
} GltfPrimitive;

// Checks everything, except that an accessor without bytes may have any count within the limits of
// a mesh. The caller decides how much memory a file may take.
Mesh *gltf_primitive_mesh(const GltfPrimitive *primitive, Error *error);
