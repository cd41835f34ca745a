// Has a library decompress what comes on standard input, and writes out the arrays.
#include "import/decompressor/child.h"

#include "base/input.h"
#include "import/assimp/library.h"
#include "import/meshopt/meshopt.h"

#include <endian.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK = 1 << 16, UV_SETS = 2, COLOR_SETS = 8 };

// An array that the mesh lacks is NULL, and is written as an empty one.
static void write_array(const void *words, size_t count) {
    if (!words) count = 0;
    Buffer copy = {0};
    *BUFFER_PUSH(copy, uint32_t) = (uint32_t)count;
    buffer_append(&copy, words, count * sizeof(uint32_t));
    uint32_t *all = copy.data;
    for (size_t i = 0; i <= count; i++) all[i] = htole32(all[i]);
    fwrite(all, 1, copy.size, stdout);
    buffer_free(&copy);
}

static void write_mesh(const struct aiMesh *mesh) {
    _Static_assert(sizeof(ai_real) == sizeof(uint32_t), "assimp's numbers are written as floats");
    const size_t count = mesh->mNumVertices;
    write_array(mesh->mVertices, 3 * count);
    write_array(mesh->mNormals, 3 * count);
    for (size_t set = 0; set < UV_SETS; set++) {
        // assimp has turned V upwards, and this turns it back to glTF's direction.
        struct aiVector3D *uvs = mesh->mTextureCoords[set];
        for (size_t i = 0; uvs && i < count; i++) uvs[i].y = 1 - uvs[i].y;
        write_array(uvs, 3 * count);
    }
    for (size_t set = 0; set < COLOR_SETS; set++) write_array(mesh->mColors[set], 4 * count);
    Buffer indices = {0};
    for (size_t i = 0; mesh->mFaces && i < mesh->mNumFaces; i++)
        if (mesh->mFaces[i].mNumIndices == 3)
            buffer_append(&indices, mesh->mFaces[i].mIndices, sizeof(uint32_t[3]));
    write_array(indices.data, BUFFER_COUNT(indices, uint32_t));
    buffer_free(&indices);
}

static bool write_meshes(const Buffer *glb, Error *error) {
    const struct aiScene *scene = assimp_import(glb, error);
    for (size_t i = 0; scene && i < scene->mNumMeshes; i++) write_mesh(scene->mMeshes[i]);
    return scene != NULL;
}

_Noreturn void decompressor_child_run(int count, char *const *arguments) {
    if (count != 1) _exit(2);
    Buffer file = {0};
    for (int64_t size = 1; size > 0; file.size += size > 0 ? (size_t)size : 0) {
        buffer_reserve(&file, BLOCK);
        size = input_read(STDIN_FILENO, (char *)file.data + file.size, BLOCK);
    }
    Error error;
    const bool by_assimp = strcmp(arguments[0], "assimp") == 0;
    if (!(by_assimp ? write_meshes(&file, &error) : meshopt_write_views(&file, stdout, &error))) {
        fputs(error.message, stderr);
        _exit(1);
    }
    _exit(fflush(stdout) != 0);
}
