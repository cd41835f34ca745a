// Uploads vertices and instances, and points the vertex attributes at them.
#include "render/gl/vertices.h"

#include <stddef.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    GLint size;
    size_t array; // where in a Mesh its pointer is
} Attribute;

// An attribute's location is its index here.
static const Attribute attributes[] = {{"ml_vertex_position", 3, offsetof(Mesh, positions)},
                                       {"ml_vertex_normal", 3, offsetof(Mesh, normals)},
                                       {"ml_vertex_uv", 2, offsetof(Mesh, uvs)},
                                       {"ml_vertex_second_uv", 2, offsetof(Mesh, second_uvs)},
                                       {"ml_vertex_color", 3, offsetof(Mesh, colors)},
                                       {"ml_vertex_tangent", 4, offsetof(Mesh, tangents)}};

enum {
    MESH_ATTRIBUTES = COUNT_OF(attributes),
    MODEL_ROWS = MESH_ATTRIBUTES,
    NORMAL_COLUMNS = MODEL_ROWS + 3,
    ALL_ATTRIBUTES = NORMAL_COLUMNS + 3
};

typedef struct {
    GLuint attributes[MESH_ATTRIBUTES], indices; // 0 for what the mesh lacks
} MeshBuffers;

void vertices_declare(Buffer *prelude) {
    for (int i = 0; i < MESH_ATTRIBUTES; i++)
        buffer_printf(prelude, "layout(location = %d) in vec%d %s;\n", i, attributes[i].size,
                      attributes[i].name);
    buffer_printf(prelude, "layout(location = %d) in mat3x4 ml_model_rows;\n", MODEL_ROWS);
    buffer_printf(prelude, "layout(location = %d) in mat3 ml_normal_matrix;\n", NORMAL_COLUMNS);
}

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
    MeshBuffers *buffers = memory_zeroed(1, sizeof *buffers);
    for (int i = 0; i < MESH_ATTRIBUTES; i++) {
        const float *array = *(float *const *)((const char *)mesh + attributes[i].array);
        if (array)
            fill(&buffers->attributes[i], array,
                 mesh->vertex_count * sizeof(float) * (size_t)attributes[i].size, GL_STATIC_DRAW);
    }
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
        glVertexAttribPointer(i, attributes[i].size, GL_FLOAT, GL_FALSE, 0, NULL);
        glEnableVertexAttribArray(i);
    }
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers->indices);
}

void vertices_upload_instances(Streams *streams, const Instance *instances, size_t count) {
    fill(&streams->instances, instances, count * sizeof *instances, GL_STREAM_DRAW);
}

static void bind_instance_attribute(GLuint location, GLint size, size_t offset) {
    glVertexAttribPointer(location, size, GL_FLOAT, GL_FALSE, sizeof(Instance),
                          buffer_offset(offset));
    glVertexAttribDivisor(location, 1);
    glEnableVertexAttribArray(location);
}

void vertices_bind_instances(const Streams *streams, size_t first) {
    const size_t rows = first * sizeof(Instance),
                 columns = rows + offsetof(Instance, normal_columns);
    glBindBuffer(GL_ARRAY_BUFFER, streams->instances);
    for (GLuint i = 0; i < 3; i++) {
        bind_instance_attribute(MODEL_ROWS + i, 4, rows + i * sizeof(float[4]));
        bind_instance_attribute(NORMAL_COLUMNS + i, 3, columns + i * sizeof(float[3]));
    }
}

void vertices_upload_order(Streams *streams, const uint32_t *indices, size_t count) {
    fill(&streams->order, indices, count * sizeof *indices, GL_STREAM_DRAW);
}

void vertices_bind_order(const Streams *streams) {
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, streams->order);
}

void vertices_unbind(void) {
    for (GLuint i = 0; i < ALL_ATTRIBUTES; i++) glDisableVertexAttribArray(i);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
}

void streams_free(Streams *streams) {
    glDeleteBuffers(1, &streams->instances);
    glDeleteBuffers(1, &streams->order);
    *streams = (Streams){0};
}
