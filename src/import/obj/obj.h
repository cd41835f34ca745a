// The reader of Wavefront OBJ geometry, and the model that it gives.
#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "geometry/mesh.h"

#define OBJ_MAX_BYTES ((uint64_t)8 << 30)

typedef enum {
    OBJ_NO_REPAIRS,
    OBJ_NO_POLYPAINT, // every repair but reading #MRGB comments
    OBJ_ALL_REPAIRS,
} ObjRepairs;

// The faces that share a name and a material. Names keep the file's bytes, since only its libraries
// can tell their code page.
typedef struct {
    char *name;     // of the object or group; may be empty
    char *material; // empty where no usemtl is in force
    uint64_t line;  // of that usemtl
    Mesh *mesh;
} ObjPart;

typedef struct {
    char *text;
    uint64_t line;
    bool is_repair; // a warning of something that OBJ_NO_REPAIRS would not have done
} ObjNote;

typedef struct {
    Buffer parts;       // ObjPart, in the order of their first faces
    Buffer libraries;   // ObjNote: each distinct mtllib line
    Buffer warnings;    // ObjNote: one for each kind of repair, and of statement that was skipped
    Buffer definitions; // ObjNote: the MTL statements in the file itself, from its first newmtl
    uint64_t polypaint_line; // of the first #MRGB, if the vertex colours come from those; else 0
} ObjModel;

// Reads the geometry of a Wavefront file, on all cores. Free the model also after a failure.
bool obj_read(const char *path, ObjRepairs repairs, ObjModel *model, Error *error);
void obj_free(ObjModel *model);
