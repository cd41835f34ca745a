#pragma once
#include "geometry/mesh.h"

// What the vertex shader needs of one draw.
typedef struct {
    float model_rows[3][4], normal_columns[3][3];
} Instance;

// Points the vertex attributes and the element buffer at the mesh, uploading it on first use.
void vertices_bind_mesh(Mesh *mesh);
void vertices_upload_instances(const Instance *instances, size_t count);
void vertices_bind_instances(size_t first);
// Indices to draw with in place of the mesh's own. Bind them after the mesh.
void vertices_upload_order(const uint32_t *indices, size_t count);
void vertices_bind_order(void);
// Lets go of every buffer, so that deleting one frees it.
void vertices_unbind(void);

// GL takes offsets into a buffer as pointers.
static inline const void *buffer_offset(size_t bytes) {
    return (const void *)bytes; // NOLINT(performance-no-int-to-ptr)
}
