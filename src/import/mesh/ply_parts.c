// Chooses which of a PLY's colours are shown, and divides its mesh among its textures.
#include "import/mesh/ply_parts.h"

#include "import/mesh/by_triangle.h"
#include "import/mesh/scalar.h"

#include <stdlib.h>

// MeshLab writes white for colours that were never set.
static bool is_all_white(const Buffer *colors) {
    for (size_t i = 0; i < BUFFER_COUNT(*colors, double); i++)
        if (((const double *)colors->data)[i] != 1) return false;
    return true;
}

// A texture, or colours by vertex, show the same surface in more detail than colours by face.
static bool shows_face_colors(MeshFile *model, const RawMesh *raw, const PlyFaces *faces) {
    if (!faces->colors.size) return false;
    if (!(model->textures.size && raw->uvs.size) && is_all_white(&raw->colors)) return true;
    if (!is_all_white(&faces->colors)) mesh_file_omit(model, "the colours of faces");
    return false;
}

// MeshLab gives the number -1 to a face that has no texture.
static bool has_bare_faces(const PlyFaces *faces) {
    for (size_t i = 0; i < BUFFER_COUNT(faces->textures, double); i++)
        if (((const double *)faces->textures.data)[i] == -1) return true;
    return false;
}

static void add_part_for_each_texture(MeshFile *model, const Mesh *mesh, const PlyFaces *faces) {
    char *const *names = model->textures.data;
    const uint32_t count = (uint32_t)BUFFER_COUNT(model->textures, char *);
    const uint32_t *face_of = faces->of_triangle.data;
    // The group after the last texture's is for faces that have none.
    uint32_t *groups = memory_alloc(mesh->triangle_count, sizeof *groups);
    bool names_too_few = false;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const double number = ((const double *)faces->textures.data)[face_of[i]];
        groups[i] = scalar_is_index(number, count) ? (uint32_t)number : count;
        names_too_few |= groups[i] == count && number != -1;
    }
    if (names_too_few) mesh_file_omit(model, "the textures that its header does not name");
    Mesh **parts = mesh_divided(mesh, groups, count + 1);
    for (size_t i = 0; i <= count; i++)
        if (parts[i]) mesh_file_add_part(model, "", parts[i], i < count ? names[i] : NULL);
    free(parts);
    free(groups);
}

bool ply_add_parts(MeshFile *model, RawMesh *raw, const PlyFaces *faces, Error *error) {
    const bool by_face = shows_face_colors(model, raw, faces);
    Mesh *mesh = raw_mesh_finish(raw, &IDENTITY_TRANSFORM, DEFAULT_CREASE, error);
    if (!mesh) return false;
    if (by_face) mesh = mesh_colored_by_triangle(mesh, faces->colors.data, faces->of_triangle.data);
    const size_t count = BUFFER_COUNT(model->textures, char *);
    if ((count > 1 && faces->textures.size) || (count == 1 && has_bare_faces(faces))) {
        add_part_for_each_texture(model, mesh, faces);
        mesh_release(mesh);
        return true;
    }
    if (count > 1) mesh_file_omit(model, "every texture but the first");
    mesh_file_add_part(model, "", mesh, count ? *(char **)model->textures.data : NULL);
    return true;
}
