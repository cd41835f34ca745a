#include "import/assimp/parts.h"

#include "geometry/normals.h"
#include "geometry/transform.h"
#include "geometry/triangulate.h"
#include "import/assimp/materials.h"
#include "import/assimp/wire.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_CREASE = 60, DEEPEST_NODE = 2000 };

typedef struct {
    const struct aiScene *scene;
    const ModelSource *source;
    size_t vertices_passed, faces_passed, triangles_sent;
    bool has_points_or_lines;
    Error *error;
} Walk;

// One use of a mesh.
typedef struct {
    const struct aiMesh *mesh;
    Transform transform;
    const Vector *precise; // its positions, or NULL for assimp's
    Buffer indices;        // uint32_t: three a triangle
    Buffer corners;        // uint32_t: each index's place among the faces' corners
} Instance;

static bool is_gltf(const Walk *walk) {
    return walk->source->format == FORMAT_GLTF || walk->source->format == FORMAT_GLB;
}

static Vector vector_from(struct aiVector3D v) {
    return (Vector){v.x, v.y, v.z};
}

static Vector position_at(const Instance *instance, size_t vertex) {
    return transform_point(&instance->transform,
                           instance->precise ? instance->precise[vertex]
                                             : vector_from(instance->mesh->mVertices[vertex]));
}

// Gives triples of the face's corners.
static bool fill_face(const Instance *instance, const struct aiFace *face, Buffer *triples) {
    static const uint32_t whole[3] = {0, 1, 2};
    triples->size = 0;
    if (face->mNumIndices == 3) buffer_append(triples, whole, sizeof whole);
    if (face->mNumIndices <= 3) return true;
    if (face->mNumIndices > POLYGON_MAX_CORNERS) return false;
    Vector *points = memory_alloc(face->mNumIndices, sizeof *points);
    for (size_t i = 0; i < face->mNumIndices; i++)
        points[i] = position_at(instance, face->mIndices[i]);
    const bool filled = triangulate(points, face->mNumIndices, triples);
    free(points);
    return filled;
}

static bool make_triangles(Walk *walk, Instance *instance) {
    const struct aiMesh *mesh = instance->mesh;
    const bool mirrored = transform_determinant(&instance->transform) < 0;
    Buffer triples = {0};
    const char *fault = NULL;
    for (uint32_t f = 0, first = 0; !fault && f < mesh->mNumFaces; f++) {
        const struct aiFace *face = &mesh->mFaces[f];
        walk->has_points_or_lines |= face->mNumIndices < 3;
        for (size_t i = 0; i < face->mNumIndices; i++)
            if (face->mIndices[i] >= mesh->mNumVertices) fault = "has an index out of range";
        if (!fault && !fill_face(instance, face, &triples)) fault = "is too tangled to fill";
        for (size_t i = 0; !fault && i < BUFFER_COUNT(triples, uint32_t); i++) {
            const size_t turned = i - i % 3 + (3 - i % 3) % 3;
            const uint32_t corner = ((const uint32_t *)triples.data)[mirrored ? turned : i];
            *BUFFER_PUSH(instance->indices, uint32_t) = face->mIndices[corner];
            if (walk->source->corner_uvs.size)
                *BUFFER_PUSH(instance->corners, uint32_t) = first + corner;
        }
        first += face->mNumIndices;
    }
    buffer_free(&triples);
    return !fault || FAIL(walk->error, "a face %s", fault);
}

static bool measure(const Instance *instance, Box *bounds, Error *error) {
    for (size_t i = 0; i < instance->mesh->mNumVertices; i++) {
        const Vector p = position_at(instance, i);
        if (!(vector_length(p) <= MESH_MAX_COORDINATE))
            return FAIL(error, "vertex %zu is not at a finite place within 1e15", i + 1);
        *bounds = box_including(*bounds, p);
    }
    return true;
}

static float finite_or_zero(double value) {
    return fabs(value) <= MESH_MAX_COORDINATE ? (float)value : 0;
}

static void store_colors(const Walk *walk, const struct aiColor4D *colors, Mesh *mesh) {
    const size_t count = (size_t)3 * mesh->vertex_count;
    float largest = 0;
    for (size_t i = 0; i < count; i++) {
        const float rgb[3] = {colors[i / 3].r, colors[i / 3].g, colors[i / 3].b};
        mesh->colors[i] = fmaxf(finite_or_zero(rgb[i % 3]), 0);
        largest = fmaxf(largest, mesh->colors[i]);
    }
    // Some PLY writers store bytes as floats.
    if (largest > 2 && !is_gltf(walk))
        for (size_t i = 0; i < count; i++) mesh->colors[i] /= 255;
}

static Mesh *make_mesh(const Walk *walk, Instance *instance, Vector origin) {
    const struct aiMesh *given = instance->mesh;
    const UvLayout layout = materials_uv_layout(walk->scene->mMaterials[given->mMaterialIndex]);
    const struct aiVector3D *uvs =
        layout.set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? given->mTextureCoords[layout.set] : NULL;
    const struct aiColor4D *colors = walk->source->misread_colors ? NULL : given->mColors[0];
    const bool has_normals = given->mNormals && walk->source->format != FORMAT_STL;
    const Transform for_normals = transform_for_normals(&instance->transform);

    Mesh *mesh = mesh_create(given->mNumVertices, 0, uvs || instance->corners.size, colors);
    mesh_adopt_indices(mesh, instance->indices.data,
                       (uint32_t)BUFFER_COUNT(instance->indices, uint32_t[3]));
    instance->indices = (Buffer){0};
    mesh->origin = origin;
    if (colors) store_colors(walk, colors, mesh);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        vector_store(vector_sub(position_at(instance, i), origin), mesh->positions + 3 * i);
        if (has_normals) {
            const Vector normal =
                transform_direction(&for_normals, vector_from(given->mNormals[i]));
            if (isfinite(vector_length(normal)))
                vector_store(vector_unit(normal), mesh->normals + 3 * i);
        }
        if (!mesh->uvs) continue;
        const double u = uvs ? uvs[i].x : 0, v = uvs ? uvs[i].y : 0;
        mesh->uvs[2 * i] = finite_or_zero(layout.u[0] * u + layout.u[1] * v + layout.u[2]);
        mesh->uvs[2 * i + 1] = finite_or_zero(layout.v[0] * u + layout.v[1] * v + layout.v[2]);
    }
    return mesh;
}

// Computes the normals that are zero. Takes the mesh over.
static Mesh *with_all_normals(Mesh *mesh, Smoothing smoothing) {
    bool lacking = false;
    for (size_t i = 0; i < mesh->vertex_count && !lacking; i++)
        lacking = vector_length(vector_of(mesh->normals + 3 * i)) == 0;
    if (!lacking) return mesh;
    Mesh *computed = mesh_with_normals(mesh, smoothing);
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++) {
        const float *given = mesh->normals + (size_t)3 * mesh->indices[i];
        if (vector_length(vector_of(given)) > 0)
            memcpy(computed->normals + (size_t)3 * computed->indices[i], given, sizeof(float[3]));
    }
    mesh_release(mesh);
    return computed;
}

// Takes the mesh over.
static Mesh *with_corner_uvs(Mesh *mesh, const uint32_t *corners, const Buffer *uvs) {
    uint32_t *chosen = NULL;
    Mesh *split = mesh_split(mesh, corners, &chosen);
    for (size_t i = 0; i < (size_t)2 * split->vertex_count; i++)
        if (chosen[i / 2] < BUFFER_COUNT(*uvs, float[2]))
            split->uvs[i] =
                finite_or_zero(((const float *)uvs->data)[(size_t)2 * chosen[i / 2] + i % 2]);
    free(chosen);
    mesh_release(mesh);
    return split;
}

static bool check_corner_uvs(const Walk *walk, const struct aiMesh *mesh) {
    size_t corners = 0;
    for (size_t i = 0; i < mesh->mNumFaces; i++) corners += mesh->mFaces[i].mNumIndices;
    const size_t size = walk->source->corner_uvs.size;
    return !size || size == corners * sizeof(float[2]) ||
           FAIL(walk->error, "its faces do not have two texture coordinates for each corner");
}

static bool send_instance(Walk *walk, Instance *instance, const struct aiString *name) {
    const struct aiMesh *given = instance->mesh;
    const Buffer *precise = &walk->source->positions;
    if (precise->size) instance->precise = (const Vector *)precise->data + walk->vertices_passed;
    walk->vertices_passed += given->mNumVertices;
    walk->faces_passed += given->mNumFaces;
    if ((precise->size && walk->vertices_passed > BUFFER_COUNT(*precise, Vector)) ||
        (given->mNumVertices && !given->mVertices) || (given->mNumFaces && !given->mFaces) ||
        given->mMaterialIndex >= walk->scene->mNumMaterials)
        return FAIL(walk->error, "assimp finds no sound mesh in it");
    Box bounds = EMPTY_BOX;
    if (!measure(instance, &bounds, walk->error) || !check_corner_uvs(walk, given) ||
        !make_triangles(walk, instance))
        return false;
    if (!instance->indices.size) return true;
    walk->triangles_sent += BUFFER_COUNT(instance->indices, uint32_t[3]);
    if (walk->triangles_sent > MESH_MAX_TRIANGLES)
        return FAIL(walk->error, "it is past the limit of %d triangles", MESH_MAX_TRIANGLES);

    // glTF asks for flat shading where a mesh has no normals.
    const double crease = is_gltf(walk) && !given->mNormals ? 0 : USUAL_CREASE;
    Mesh *mesh = with_all_normals(make_mesh(walk, instance, mesh_origin_for(bounds)),
                                  (Smoothing){WEIGHT_BY_ANGLE, crease, .weld = true});
    if (instance->corners.size)
        mesh = with_corner_uvs(mesh, instance->corners.data, &walk->source->corner_uvs);
    wire_write_part((Span){name->data, name->length}, given->mMaterialIndex, mesh);
    mesh_release(mesh);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded
static bool send_node(Walk *walk, const struct aiNode *node, const Transform *parent, int depth) {
    if (depth > DEEPEST_NODE) return FAIL(walk->error, "its nodes nest over %d deep", DEEPEST_NODE);
    const struct aiMatrix4x4 *m = &node->mTransformation;
    const Transform own = {
        {m->a1, m->b1, m->c1}, {m->a2, m->b2, m->c2}, {m->a3, m->b3, m->c3}, {m->a4, m->b4, m->c4}};
    const Transform transform = transform_multiply(parent, &own);
    for (size_t i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= walk->scene->mNumMeshes)
            return FAIL(walk->error, "a node names a mesh that does not exist");
        Instance instance = {walk->scene->mMeshes[node->mMeshes[i]], .transform = transform};
        const bool sent = send_instance(walk, &instance, &node->mName);
        buffer_free(&instance.indices);
        buffer_free(&instance.corners);
        if (!sent) return false;
    }
    for (size_t i = 0; i < node->mNumChildren; i++)
        if (!send_node(walk, node->mChildren[i], &transform, depth + 1)) return false;
    return true;
}

bool parts_send(const struct aiScene *scene, const ModelSource *source, Error *error) {
    Walk walk = {.scene = scene, .source = source, .error = error};
    if (scene->mRootNode && !send_node(&walk, scene->mRootNode, &IDENTITY_TRANSFORM, 0))
        return false;
    if (!is_gltf(&walk) && walk.faces_passed != source->face_count)
        return FAIL(error, "assimp reads %zu of its %ju faces", walk.faces_passed,
                    (uintmax_t)source->face_count);
    if (!walk.triangles_sent)
        return FAIL(error, "it has %s",
                    walk.has_points_or_lines ? "only points and lines, which are not drawn"
                                             : "no triangles");
    if (walk.has_points_or_lines) wire_write_text(RECORD_OMISSION, "points and lines");
    if (source->misread_colors) wire_write_text(RECORD_OMISSION, "Magics colours");
    return true;
}
