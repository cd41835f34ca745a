#pragma once
#include "import/obj/block.h"
#include "import/obj/obj.h"

// A parsed file on its way to meshes: obj.c fills it, and obj_parts.c turns it into a model.
typedef struct {
    const char *path;
    ObjRepairs repairs;
    ObjBlock **blocks; // each with settled corners, three to a triangle
    size_t block_count;
    uint32_t totals[OBJ_LISTS];
    Vector origin;
    float *positions, *uvs;
    float *colors; // NULL if no vertex has one
    Buffer normals;
    bool has_lost_positions; // which are NaN until their faces have been dropped
} ObjSource;

// Colours the vertices by ZBrush's #MRGB lines. Returns the first of those, or 0 if there is none.
uint64_t obj_apply_polypaint(ObjSource *source);
// Follows the statements between the faces, and makes a mesh of each part.
void obj_make_parts(ObjSource *source, ObjModel *model);
