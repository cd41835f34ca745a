// libFuzzer's way into the OBJ reader: a sound model, or a message that names the file.
#include "geometry/tangents.h"
#include "import/obj/obj.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void check_mesh(const Mesh *mesh) {
    if (!mesh->triangle_count) abort();
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++)
        if (mesh->indices[i] >= mesh->vertex_count) abort();
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const double length = vector_length(vector_of(mesh->normals + 3 * i));
        if (!(fabs(length - 1) < 1e-3) ||
            !isfinite(vector_length(vector_of(mesh->positions + 3 * i))))
            abort();
        if ((mesh->uvs && !isfinite(mesh->uvs[2 * i] + mesh->uvs[2 * i + 1])) ||
            (mesh->colors && !isfinite(vector_length(vector_of(mesh->colors + 3 * i)))))
            abort();
        if (mesh->tangents && !isfinite(vector_length(vector_of(mesh->tangents + 4 * i)))) abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static int descriptor;
    static char path[64];
    if (!descriptor) {
        descriptor = memfd_create("input", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    }
    if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, data, size, 0) != (ssize_t)size)
        abort();
    ObjModel model;
    Error error;
    if (obj_read(path, size % 4 ? OBJ_ALL_REPAIRS : OBJ_NO_REPAIRS, &model, &error)) {
        for (size_t i = 0; i < BUFFER_COUNT(model.parts, ObjPart); i++) {
            Mesh *mesh = ((ObjPart *)model.parts.data)[i].mesh;
            check_mesh(mesh->uvs ? mesh_with_tangents(mesh) : mesh);
        }
    } else if (!strstr(error.message, path) || strstr(error.message, "changed while")) {
        abort();
    }
    obj_free(&model);
    return 0;
}
