#include "import/assimp/library.h"

#include "base/input.h"
#include "base/memory.h"
#include "import/assimp/wire.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The Makefile gives the major version of the headers, whose structs the library must share.
#ifndef ASSIMP_MAJOR
#define ASSIMP_MAJOR "5"
#endif

// assimp chooses its importer by the extension, so it never learns the file's own name.
static const char *const stand_in_names[FORMAT_COUNT] = {[FORMAT_PLY] = "(model).ply",
                                                         [FORMAT_STL] = "(model).stl",
                                                         [FORMAT_GLTF] = "(model).gltf",
                                                         [FORMAT_GLB] = "(model).glb"};

typedef struct {
    struct aiFileIO io;
    const ModelSource *source;
    char *const *files;
} Shelf;

typedef struct {
    struct aiFile file;
    Buffer own;
    Span contents;
    size_t at;
} OpenFile;

static size_t read_file(struct aiFile *file, char *to, size_t size, size_t count) {
    OpenFile *open = (OpenFile *)file;
    const size_t left = size ? (open->contents.size - open->at) / size : 0;
    if (count > left) count = left;
    if (count) memcpy(to, open->contents.bytes + open->at, size * count);
    open->at += size * count;
    return count;
}

static size_t tell_file(struct aiFile *file) {
    return ((const OpenFile *)file)->at;
}

static size_t measure_file(struct aiFile *file) {
    return ((const OpenFile *)file)->contents.size;
}

static enum aiReturn seek_file(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    OpenFile *open = (OpenFile *)file;
    if (origin != aiOrigin_SET) offset += origin == aiOrigin_CUR ? open->at : open->contents.size;
    if (offset > open->contents.size) return aiReturn_FAILURE;
    open->at = offset;
    return aiReturn_SUCCESS;
}

static _Noreturn void give_up(const char *reason) {
    wire_write_text(RECORD_FAULT, reason);
    fflush(stdout);
    _exit(0);
}

static struct aiFile *open_file(struct aiFileIO *io, const char *name, const char *mode) {
    const Shelf *shelf = (const Shelf *)io;
    if (mode[0] != 'r') return NULL;
    Buffer own = {0};
    const Buffer *contents = &shelf->source->contents;
    if (strcmp(name, stand_in_names[shelf->source->format]) != 0) {
        char *const *pair = shelf->files;
        while (pair[0] && strcmp(pair[0], name) != 0) pair += 2;
        if (!pair[0]) return NULL;
        Error error;
        if (!input_read_all(pair[1], UINT32_MAX, &own, &error)) give_up(error.message);
        contents = &own;
    }
    const OpenFile open = {.file = {.ReadProc = read_file,
                                    .TellProc = tell_file,
                                    .FileSizeProc = measure_file,
                                    .SeekProc = seek_file},
                           .own = own,
                           .contents = {contents->data, contents->size}};
    return memory_copy(&open, 1, sizeof open);
}

static void close_file(struct aiFileIO *io, struct aiFile *file) {
    (void)io;
    buffer_free(&((OpenFile *)file)->own);
    free(file);
}

// What assimp only logs, before it goes on to a wrong model or to another importer.
// NOLINTNEXTLINE(readability-non-const-parameter): the type is assimp's
static void watch_log(const char *message, char *unused) {
    static const struct {
        const char *logged, *reason;
    } signs[] = {
        {"out-of-range indices", "a face has an index out of range"},
        {"not compatible with the TRIANGLES", "a mesh's corners are not a multiple of three"},
        {"does not match the vertex count", "a mesh's attributes differ in length"},
        {"File extension not known", "assimp does not take it for a glTF model"},
    };
    (void)unused;
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strstr(message, signs[i].logged)) give_up(signs[i].reason);
}

// ISO C has no cast from dlsym's result to a function.
static bool find_function(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, (const void *)&address, sizeof address);
    return address != NULL;
}

const struct aiScene *assimp_import(const ModelSource *source, char *const *files, Error *error) {
    __typeof__(aiImportFileEx) *import = NULL;
    __typeof__(aiAttachLogStream) *attach_log = NULL;
    __typeof__(aiGetErrorString) *last_error = NULL;
    void *library = dlopen("libassimp.so." ASSIMP_MAJOR, RTLD_LAZY);
    if (!library || !find_function(library, "aiImportFileEx", (void *)&import) ||
        !find_function(library, "aiAttachLogStream", (void *)&attach_log) ||
        !find_function(library, "aiGetErrorString", (void *)&last_error)) {
        error_set(error,
                  "PLY, STL and glTF models need assimp: install the package libassimp" ASSIMP_MAJOR
                  " (%s)",
                  dlerror());
        return NULL;
    }
    attach_log(&(struct aiLogStream){.callback = watch_log});
    Shelf shelf = {{.OpenProc = open_file, .CloseProc = close_file}, source, files};
    const struct aiScene *scene = import(stand_in_names[source->format], 0, &shelf.io);
    if (!scene) error_set(error, "assimp says: %s", last_error());
    return scene;
}
