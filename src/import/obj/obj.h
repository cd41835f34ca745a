#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "geometry/mesh.h"

#define OBJ_MAX_BYTES ((uint64_t)8 << 30)

// The faces that share a name and a material. Text is UTF-8.
typedef struct {
    char *name;     // of the object or group; may be empty
    char *material; // empty where no usemtl is in force
    uint64_t line;  // of that usemtl
    Mesh *mesh;
} ObjPart;

typedef struct {
    char *text;
    uint64_t line;
} ObjNote;

typedef struct {
    Buffer parts;     // ObjPart, in the order of their first faces
    Buffer libraries; // ObjNote: each distinct mtllib line
    Buffer warnings;  // ObjNote: one for each kind of statement that was skipped
} ObjModel;

// Reads the geometry of a Wavefront file, on all cores. Free the model also after a failure.
bool obj_read(const char *path, ObjModel *model, Error *error);
void obj_free(ObjModel *model);
