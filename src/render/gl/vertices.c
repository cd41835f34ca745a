#include "render/gl/vertices.h"

#include <glad/gl.h>
#include <stddef.h>
#include <stdlib.h>

// The locations in shaders/mesh.vert.
enum { MESH_ATTRIBUTES = 5, MODEL_ROWS = 5, NORMAL_COLUMNS = 8, ALL_ATTRIBUTES = 11 };
static const GLint attribute_sizes[MESH_ATTRIBUTES] = {3, 3, 2, 3, 4};

typedef struct {
    GLuint attributes[MESH_ATTRIBUTES], indices; // 0 for what the mesh lacks
} MeshBuffers;

static GLuint instance_buffer, order_buffer;

static void fill(GLuint *buffer, const void *data, size_t bytes, GLenum usage) {
    if (!*buffer) glGenBuffers(1, buffer);
    glBindBuffer(GL_ARRAY_BUFFER, *buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)bytes, data, usage);
}

static void release_buffers(void *data) {
    MeshBuffers *buffers = data;
    glDeleteBuffers(MESH_ATTRIBUTES, buffers->attributes);
    glDeleteBuffers(1, &buffers->indices);
    free(buffers);
}

static MeshBuffers *upload(const Mesh *mesh) {
    const float *arrays[MESH_ATTRIBUTES] = {mesh->positions, mesh->normals, mesh->uvs, mesh->colors,
                                            mesh->tangents};
    MeshBuffers *buffers = memory_zeroed(1, sizeof *buffers);
    for (int i = 0; i < MESH_ATTRIBUTES; i++)
        if (arrays[i])
            fill(&buffers->attributes[i], arrays[i],
                 mesh->vertex_count * sizeof(float) * (size_t)attribute_sizes[i], GL_STATIC_DRAW);
    fill(&buffers->indices, mesh->indices, mesh->triangle_count * sizeof(uint32_t[3]),
         GL_STATIC_DRAW);
    return buffers;
}

void vertices_bind_mesh(Mesh *mesh) {
    if (!mesh->gpu.data) mesh->gpu = (Attachment){upload(mesh), release_buffers};
    const MeshBuffers *buffers = mesh->gpu.data;
    for (GLuint i = 0; i < MESH_ATTRIBUTES; i++) {
        if (!buffers->attributes[i]) {
            glDisableVertexAttribArray(i);
            continue;
        }
        glBindBuffer(GL_ARRAY_BUFFER, buffers->attributes[i]);
        glVertexAttribPointer(i, attribute_sizes[i], GL_FLOAT, GL_FALSE, 0, NULL);
        glEnableVertexAttribArray(i);
    }
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers->indices);
}

void vertices_upload_instances(const Instance *instances, size_t count) {
    fill(&instance_buffer, instances, count * sizeof *instances, GL_STREAM_DRAW);
}

static void bind_instance_attribute(GLuint location, GLint size, size_t offset) {
    glVertexAttribPointer(location, size, GL_FLOAT, GL_FALSE, sizeof(Instance),
                          buffer_offset(offset));
    glVertexAttribDivisor(location, 1);
    glEnableVertexAttribArray(location);
}

void vertices_bind_instances(size_t first) {
    const size_t rows = first * sizeof(Instance),
                 columns = rows + offsetof(Instance, normal_columns);
    glBindBuffer(GL_ARRAY_BUFFER, instance_buffer);
    for (GLuint i = 0; i < 3; i++) {
        bind_instance_attribute(MODEL_ROWS + i, 4, rows + i * sizeof(float[4]));
        bind_instance_attribute(NORMAL_COLUMNS + i, 3, columns + i * sizeof(float[3]));
    }
}

void vertices_upload_order(const uint32_t *indices, size_t count) {
    fill(&order_buffer, indices, count * sizeof *indices, GL_STREAM_DRAW);
}

void vertices_bind_order(void) {
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, order_buffer);
}

void vertices_unbind(void) {
    for (GLuint i = 0; i < ALL_ATTRIBUTES; i++) glDisableVertexAttribArray(i);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
}
