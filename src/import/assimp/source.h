#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "geometry/vector.h"

#include <stdint.h>

typedef enum { FORMAT_PLY, FORMAT_STL, FORMAT_GLTF, FORMAT_GLB, FORMAT_COUNT } ModelFormat;

// A model's file, and what an inspection found in it. assimp sees a PLY or an STL only after one,
// since it makes up what a short file lacks, and reads every number in single precision.
typedef struct {
    ModelFormat format;
    Buffer contents;   // with a NUL after them. An inspection tidies them for assimp.
    Buffer positions;  // Vector: every vertex in full precision, or none
    Buffer corner_uvs; // float[2]: for every corner of every face, or none
    uint64_t face_count;
    bool misread_colors; // assimp's are not to be used
} ModelSource;

bool ply_inspect(ModelSource *source, Error *error);
bool stl_inspect(ModelSource *source, Error *error);
