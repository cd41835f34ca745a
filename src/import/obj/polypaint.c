// Reads vertex colours from the #MRGB comments that ZBrush writes, which it calls polypaint.
#include "import/obj/source.h"

// Consecutive #MRGB lines, with no vertex between them.
typedef struct {
    size_t positions_before, color_count;
} ColorRun;

// ZBrush writes each subtool's colours after its vertices, and none for one that is unpainted.
static void apply_runs(ObjSource *source, const Buffer *runs, const uint8_t *paint) {
    const size_t total = source->totals[OBJ_POSITION];
    source->colors = memory_alloc(total, sizeof(float[3]));
    for (size_t i = 0; i < 3 * total; i++) source->colors[i] = 1;
    size_t vertex = 0;
    for (size_t c = 0; c < BUFFER_COUNT(*runs, ColorRun); c++) {
        const ColorRun run = ((const ColorRun *)runs->data)[c];
        if (vertex + run.color_count < run.positions_before)
            vertex = run.positions_before - run.color_count;
        for (size_t i = 0; i < 3 * run.color_count && 3 * vertex + i < 3 * total; i++)
            source->colors[3 * vertex + i] = (float)paint[i] / 255;
        vertex += run.color_count;
        paint += 3 * run.color_count;
    }
}

uint64_t obj_apply_polypaint(ObjSource *source) {
    Buffer runs = {0}, paint = {0};
    ColorRun *run = NULL;
    uint64_t first_line = 0;
    for (size_t b = 0; b < source->block_count; b++) {
        const ObjBlock *block = source->blocks[b];
        const ObjPaintLine *lines = block->paint_lines.data;
        for (size_t i = 0; i < BUFFER_COUNT(block->paint_lines, ObjPaintLine); i++) {
            const size_t before = (size_t)block->starts[OBJ_POSITION] + lines[i].positions_before;
            if (!run) first_line = block->first_line + lines[i].line;
            if (!run || run->positions_before != before) {
                run = BUFFER_PUSH(runs, ColorRun);
                *run = (ColorRun){before, 0};
            }
            run->color_count += lines[i].color_count;
        }
        if (block->paint.size) buffer_append(&paint, block->paint.data, block->paint.size);
    }
    if (paint.data) apply_runs(source, &runs, paint.data);
    buffer_free(&runs);
    buffer_free(&paint);
    return first_line;
}
