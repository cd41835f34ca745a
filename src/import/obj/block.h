// One block of lines of an OBJ file, once it is parsed.
#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "base/intern.h"
#include "geometry/corners.h"
#include "geometry/vector.h"
#include "import/obj/obj.h"

// Blocks are parsed independently. So negative indices, which count backwards, and the state that
// statements such as usemtl set, are resolved afterwards.

typedef enum { OBJ_POSITION, OBJ_UV, OBJ_NORMAL, OBJ_LISTS } ObjList;

typedef enum {
    OBJ_OBJECT,
    OBJ_GROUP,
    OBJ_MATERIAL,
    OBJ_LIBRARY,
    OBJ_SMOOTHING,
    OBJ_SKIPPED,
    OBJ_SHORT_FACE,
    OBJ_DEFINITION, // a whole statement of MTL
    OBJ_ZERO_INDEX,
    OBJ_LOST_POSITION,
} ObjEventKind;

typedef struct {
    ObjEventKind kind;
    uint32_t line; // within the block, from 0
    uint32_t face; // how many faces of the block precede it; once triangulated, triangles
    uint32_t text; // in the block's `texts`
} ObjEvent;

// Until it is resolved, a backward index is this plus its offset from the block's first entry.
#define OBJ_BACKWARD 0x80000000U
// Larger than any list may grow, and small enough to keep the two kinds of index apart.
#define OBJ_INDEX_CEILING 0x20000000U

typedef struct {
    ObjRepairs repairs;
    Buffer positions;   // Vector
    Buffer colors;      // float[3], up to the last position that has a colour
    Buffer uvs;         // float[2]
    Buffer normals;     // float[3]: of unit length, or zero where the file's is useless
    Buffer corners;     // Corner
    Buffer faces;       // ObjPolygon, for those that are not triangles
    Buffer events;      // ObjEvent
    Buffer paint;       // uint8_t[3], from #MRGB lines
    Buffer paint_lines; // ObjPaintLine
    Intern texts;
    Box bounds;
    uint32_t counts[OBJ_LISTS], starts[OBJ_LISTS];
    uint32_t face_count, line_count, first_face_line;
    uint64_t triangle_estimate, first_line;
    bool lacks_normals, has_lost_positions;
    bool has_idle_indices; // faces name UVs or normals, but the file has none
    Error *error;          // NULL, or the cause of a failure at `error_line`
    uint32_t error_line;
} ObjBlock;

typedef struct {
    uint32_t face, size, line;
} ObjPolygon;

typedef struct {
    uint32_t line, color_count;
    uint32_t positions_before; // within the block
} ObjPaintLine;

// Parses text that ends in a line end and a NUL. Given the file's `totals`, and with the block's
// `starts` set, it also checks each index as it goes, so as to name the line of a bad one.
void obj_block_parse(ObjBlock *block, const char *text, size_t size, const uint32_t *totals);
// Records a failure and returns false.
bool obj_block_fail(ObjBlock *block, uint32_t line, const Error *cause);
void obj_block_free(ObjBlock *block);
