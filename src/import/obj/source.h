// A parsed OBJ file on its way to meshes. obj.c fills it, and parts.c makes a model of it.
#pragma once
#include "import/obj/block.h"
#include "import/obj/obj.h"

typedef struct {
    const char *path;
    ObjRepairs repairs;
    ObjBlock **blocks; // each with its indices resolved, and three corners to a triangle
    size_t block_count;
    uint32_t totals[OBJ_LISTS];
    Vector origin;
    float *positions, *uvs;
    float *colors; // NULL if no vertex has one
    Buffer normals;
    bool has_lost_positions; // some are not finite; they stay NaN until their faces are dropped
} ObjSource;

// Colours the vertices by ZBrush's #MRGB lines. Returns the first of those, or 0 if there is none.
uint64_t obj_apply_polypaint(ObjSource *source);
// Follows the statements between the faces, and makes a mesh of each part.
void obj_make_parts(ObjSource *source, ObjModel *model);
