// Decompresses the buffer views of EXT_meshopt_compression. It runs in the child process.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

typedef enum { MESHOPT_ATTRIBUTES, MESHOPT_TRIANGLES, MESHOPT_INDICES } MeshoptMode;
typedef enum {
    MESHOPT_UNFILTERED,
    MESHOPT_OCTAHEDRAL,
    MESHOPT_QUATERNION,
    MESHOPT_EXPONENTIAL,
} MeshoptFilter;

// The parent has checked that the count and the stride suit the mode and the filter.
typedef struct {
    uint32_t number; // its place among the file's buffer views, for messages
    uint32_t mode, filter, count, stride;
    uint32_t size; // of the compressed bytes that follow
} MeshoptView;

// The input is a series of views, in this machine's byte order. Writes count × stride bytes for
// each.
bool meshopt_write_views(const Buffer *input, FILE *output, Error *error);
