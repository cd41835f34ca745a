#include "import/obj/source.h"

// Lines of colours with no vertex between them.
typedef struct {
    size_t positions_before, color_count;
} Coat;

// ZBrush writes each subtool's colours after its vertices, and none for one that is unpainted.
static void apply_coats(ObjSource *source, const Buffer *coats, const uint8_t *paint) {
    const size_t total = source->totals[OBJ_POSITION];
    source->colors = memory_alloc(total, sizeof(float[3]));
    for (size_t i = 0; i < 3 * total; i++) source->colors[i] = 1;
    size_t vertex = 0;
    for (size_t c = 0; c < BUFFER_COUNT(*coats, Coat); c++) {
        const Coat coat = ((const Coat *)coats->data)[c];
        if (vertex + coat.color_count < coat.positions_before)
            vertex = coat.positions_before - coat.color_count;
        for (size_t i = 0; i < 3 * coat.color_count && 3 * vertex + i < 3 * total; i++)
            source->colors[3 * vertex + i] = (float)paint[i] / 255;
        vertex += coat.color_count;
        paint += 3 * coat.color_count;
    }
}

uint64_t obj_apply_polypaint(ObjSource *source) {
    Buffer coats = {0}, paint = {0};
    Coat *coat = NULL;
    uint64_t first_line = 0;
    for (size_t b = 0; b < source->block_count; b++) {
        const ObjBlock *block = source->blocks[b];
        const ObjPaintLine *lines = block->paint_lines.data;
        for (size_t i = 0; i < BUFFER_COUNT(block->paint_lines, ObjPaintLine); i++) {
            const size_t before = (size_t)block->starts[OBJ_POSITION] + lines[i].positions_before;
            if (!coat) first_line = block->first_line + lines[i].line;
            if (!coat || coat->positions_before != before) {
                coat = BUFFER_PUSH(coats, Coat);
                *coat = (Coat){before, 0};
            }
            coat->color_count += lines[i].color_count;
        }
        if (block->paint.size) buffer_append(&paint, block->paint.data, block->paint.size);
    }
    if (paint.data) apply_coats(source, &coats, paint.data);
    buffer_free(&coats);
    buffer_free(&paint);
    return first_line;
}
