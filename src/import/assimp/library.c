// Loads assimp, and has it read a model from memory.
#include "import/assimp/library.h"

#include "base/loader.h"

#include <assimp/cimport.h>
#include <dlfcn.h>

// The Makefile gives the major version of the headers, whose structs the library must share.
#ifndef ASSIMP_MAJOR
#define ASSIMP_MAJOR "5"
#endif

const struct aiScene *assimp_import(const Buffer *file, Error *error) {
    __typeof__(aiImportFileFromMemory) *import = NULL;
    __typeof__(aiGetErrorString) *last_error = NULL;
    void *library = loader_open("libassimp.so." ASSIMP_MAJOR);
    if (!library || !loader_find(library, "aiImportFileFromMemory", (void *)&import) ||
        !loader_find(library, "aiGetErrorString", (void *)&last_error)) {
        error_set(error,
                  "its compressed meshes need assimp: install the package libassimp" ASSIMP_MAJOR
                  " (%s)",
                  dlerror());
        return NULL;
    }
    const struct aiScene *scene = import(file->data, (unsigned)file->size, 0, "glb");
    if (!scene) error_set(error, "assimp cannot decompress its meshes: %s", last_error());
    return scene;
}
