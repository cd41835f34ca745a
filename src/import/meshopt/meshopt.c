// Opens meshoptimizer, and has it decode and unfilter each compressed view.
#include "import/meshopt/meshopt.h"

#include <library_names.h>

#ifndef MESHOPT_LIBRARY

bool meshopt_write_views(const Buffer *input, FILE *output, Error *error) {
    (void)input;
    (void)output;
    return FAIL(error,
                "it has EXT_meshopt_compression, and this program was built without "
                "meshoptimizer; install the package libmeshoptimizer-dev, and build it afresh");
}

#else

#include "base/loader.h"
#include "base/memory.h"

#include <meshoptimizer.h>
#include <stdlib.h>
#include <string.h>

// clang-format off
#define MESHOPT_FUNCTIONS(X)                                                                  \
    X(meshopt_decodeVertexBuffer) X(meshopt_decodeIndexBuffer) X(meshopt_decodeIndexSequence) \
    X(meshopt_decodeFilterOct) X(meshopt_decodeFilterQuat) X(meshopt_decodeFilterExp)
// clang-format on

static struct { MESHOPT_FUNCTIONS(LOADER_POINTER) } functions;

static bool open_library(Error *error) {
    void *library = loader_open(MESHOPT_LIBRARY);
    return (library MESHOPT_FUNCTIONS(LOADER_AND_FIND)) ||
           loader_missing(MESHOPT_LIBRARY, MESHOPT_PACKAGE, error);
}

static bool decode(const MeshoptView *view, const uint8_t *bytes, void *elements) {
    __typeof__(meshopt_decodeVertexBuffer) *decoder =
        view->mode == MESHOPT_ATTRIBUTES  ? functions.meshopt_decodeVertexBuffer
        : view->mode == MESHOPT_TRIANGLES ? functions.meshopt_decodeIndexBuffer
                                          : functions.meshopt_decodeIndexSequence;
    if (decoder(elements, view->count, view->stride, bytes, view->size) != 0) return false;
    if (view->filter == MESHOPT_OCTAHEDRAL)
        functions.meshopt_decodeFilterOct(elements, view->count, view->stride);
    if (view->filter == MESHOPT_QUATERNION)
        functions.meshopt_decodeFilterQuat(elements, view->count, view->stride);
    if (view->filter == MESHOPT_EXPONENTIAL)
        functions.meshopt_decodeFilterExp(elements, view->count, view->stride);
    return true;
}

bool meshopt_write_views(const Buffer *input, FILE *output, Error *error) {
    if (!open_library(error)) return false;
    const uint8_t *bytes = input->data;
    MeshoptView view;
    for (size_t at = 0; input->size - at >= sizeof view; at += view.size) {
        memcpy(&view, bytes + at, sizeof view);
        at += sizeof view;
        void *elements = memory_alloc(view.count, view.stride);
        const bool decoded = view.size <= input->size - at && decode(&view, bytes + at, elements);
        if (decoded) fwrite(elements, view.stride, view.count, output);
        free(elements);
        if (!decoded)
            return FAIL(error, "the compressed data of bufferViews[%u] is damaged", view.number);
    }
    return true;
}

#endif
