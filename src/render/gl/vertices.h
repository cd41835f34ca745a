// Vertex buffers: those of each mesh, and those of the instances in a picture.
#pragma once
#include "base/buffer.h"
#include "geometry/mesh.h"

#include <glad/gl.h>

// What the vertex shader needs of one draw.
typedef struct {
    float model_rows[3][4], normal_columns[3][3];
} Instance;

// The buffers that are filled anew for each picture. All zero is an empty set.
typedef struct {
    GLuint instances, order;
} Streams;

// Adds the GLSL that declares the attributes, for a vertex shader.
void vertices_declare(Buffer *prelude);
// Points the vertex attributes and the element buffer at the mesh, uploading it on first use.
void vertices_bind_mesh(Mesh *mesh);
void vertices_upload_instances(Streams *streams, const Instance *instances, size_t count);
void vertices_bind_instances(const Streams *streams, size_t first);
// Indices to draw with in place of the mesh's own. Bind them after the mesh.
void vertices_upload_order(Streams *streams, const uint32_t *indices, size_t count);
void vertices_bind_order(const Streams *streams);
// Lets go of every buffer, so that deleting one frees it.
void vertices_unbind(void);
void streams_free(Streams *streams);

// GL takes offsets into a buffer as pointers.
static inline const void *buffer_offset(size_t bytes) {
    return (const void *)bytes; // NOLINT(performance-no-int-to-ptr)
}
