#pragma once
#include "import/obj/block.h"
#include "import/obj/obj.h"

// A parsed file on its way to meshes: obj.c fills it, and obj_parts.c turns it into a model.
typedef struct {
    const char *path;
    ObjBlock **blocks; // each with settled corners, three to a triangle
    size_t block_count;
    uint32_t totals[OBJ_LISTS];
    Vector origin;
    float *positions, *uvs;
    float *colors; // NULL if no vertex has one
    Buffer normals;
} ObjSource;

// Follows the statements between the faces, and makes a mesh of each part.
void obj_make_parts(ObjSource *source, ObjModel *model);
