// libFuzzer's way into the PLY or the STL reader, as READER says: sound meshes, or a message.
#include "import/mesh/mesh_file.h"
#include "mesh_check.h"

#ifndef READER
#define READER ply_read
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    // Room for the NUL and no more, so that AddressSanitizer sees any read past the end.
    Buffer contents = {memory_alloc(size + 1, 1), 0, size + 1};
    buffer_append(&contents, data, size);
    MeshFile model = {0};
    Error error = {""};
    if (READER(&contents, &model, &error)) {
        if (!model.parts.size) abort();
        for (size_t i = 0; i < BUFFER_COUNT(model.parts, MeshFilePart); i++)
            check_mesh(((MeshFilePart *)model.parts.data)[i].mesh);
    } else if (!*error.message) {
        abort();
    }
    mesh_file_free(&model);
    buffer_free(&contents);
    return 0;
}
