#include "import/assimp/wire.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    uint32_t kind, owner, map, name_size;
    uint64_t body_size;
} Header;

typedef struct {
    Vector origin;
    uint32_t vertex_count, triangle_count, has_uvs, has_colors;
} MeshHeader;

enum { MESH_ARRAYS = 5 };

typedef struct {
    void *data;
    size_t size;
} Array;

static void list_arrays(const Mesh *mesh, Array arrays[MESH_ARRAYS]) {
    const size_t column = mesh->vertex_count * sizeof(float);
    arrays[0] = (Array){mesh->positions, 3 * column};
    arrays[1] = (Array){mesh->normals, 3 * column};
    arrays[2] = (Array){mesh->uvs, mesh->uvs ? 2 * column : 0};
    arrays[3] = (Array){mesh->colors, mesh->colors ? 3 * column : 0};
    arrays[4] = (Array){mesh->indices, mesh->triangle_count * sizeof(uint32_t[3])};
}

static void put(const void *bytes, size_t size) {
    if (size) fwrite(bytes, 1, size, stdout);
}

static void put_header(Record record) {
    const Header header = {record.kind, record.owner, record.map, (uint32_t)record.name.size,
                           record.body.size};
    put(&header, sizeof header);
    put(record.name.bytes, record.name.size);
}

void wire_write(Record record) {
    put_header(record);
    put(record.body.bytes, record.body.size);
}

void wire_write_text(RecordKind kind, const char *text) {
    wire_write((Record){.kind = kind, .name = {text, strlen(text)}});
}

void wire_write_part(Span name, uint32_t material, const Mesh *mesh) {
    const MeshHeader header = {mesh->origin, mesh->vertex_count, mesh->triangle_count,
                               mesh->uvs != NULL, mesh->colors != NULL};
    put_header((Record){.kind = RECORD_PART,
                        .owner = material,
                        .name = name,
                        .body.size = sizeof header + mesh_bytes(mesh)});
    put(&header, sizeof header);
    Array arrays[MESH_ARRAYS];
    list_arrays(mesh, arrays);
    for (size_t i = 0; i < MESH_ARRAYS; i++) put(arrays[i].data, arrays[i].size);
}

static bool take(Span *rest, uint64_t size, Span *taken) {
    if (size > rest->size) return false;
    *taken = (Span){rest->bytes, (size_t)size};
    *rest = (Span){rest->bytes + size, rest->size - (size_t)size};
    return true;
}

static bool take_copy(Span *rest, void *copy, size_t size) {
    Span taken;
    if (!take(rest, size, &taken)) return false;
    if (size) memcpy(copy, taken.bytes, size);
    return true;
}

bool wire_read(Span *rest, Record *record) {
    Header header = {0};
    if (!take_copy(rest, &header, sizeof header) || header.kind >= RECORD_KINDS) return false;
    *record = (Record){.kind = (RecordKind)header.kind, .owner = header.owner, .map = header.map};
    return take(rest, header.name_size, &record->name) &&
           take(rest, header.body_size, &record->body);
}

static bool all_within(const float *values, size_t count, double limit) {
    bool within = true;
    for (size_t i = 0; values && i < count; i++) within &= fabsf(values[i]) <= limit;
    return within;
}

static bool is_sound(const Mesh *mesh) {
    const size_t count = mesh->vertex_count;
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++)
        if (mesh->indices[i] >= count) return false;
    return vector_length(mesh->origin) <= 2 * MESH_MAX_COORDINATE &&
           all_within(mesh->positions, 3 * count, 2 * MESH_MAX_COORDINATE) &&
           all_within(mesh->normals, 3 * count, 2) && all_within(mesh->uvs, 2 * count, FLT_MAX) &&
           all_within(mesh->colors, 3 * count, FLT_MAX);
}

Mesh *wire_read_mesh(Span body) {
    MeshHeader header = {0};
    // The counts are held against the size before they decide an allocation.
    if (!take_copy(&body, &header, sizeof header) || !header.triangle_count ||
        header.triangle_count > MESH_MAX_TRIANGLES || header.vertex_count > MESH_MAX_VERTICES ||
        header.triangle_count > body.size / sizeof(uint32_t[3]) ||
        header.vertex_count > body.size / sizeof(float[6]))
        return NULL;
    Mesh *mesh =
        mesh_create(header.vertex_count, header.triangle_count, header.has_uvs, header.has_colors);
    mesh->origin = header.origin;
    Array arrays[MESH_ARRAYS];
    list_arrays(mesh, arrays);
    bool whole = body.size == mesh_bytes(mesh);
    for (size_t i = 0; whole && i < MESH_ARRAYS; i++)
        whole = take_copy(&body, arrays[i].data, arrays[i].size);
    if (!whole || !is_sound(mesh)) {
        mesh_release(mesh);
        return NULL;
    }
    mesh_measure(mesh);
    return mesh;
}
