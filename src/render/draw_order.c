// Splits batches into runs, finds the back faces that cannot show, and sorts the runs near to far.
#include "render/draw_order.h"

#include "base/intern.h"
#include "geometry/closed.h"

#include <stdlib.h>
#include <string.h>

// A draw that may cover this fraction of the picture gets a run of its own, so that it can be
// sorted.
#define LARGE_FRACTION (1.0 / 24)
// Projecting every vertex gives a tighter footprint than projecting a box, so fewer multisampled
// pixels are resolved. That saves time only in a picture with this many pixels for each vertex.
enum { MIN_PIXELS_PER_VERTEX = 25 };
// The sort compares every pair of runs, so more than this many are left unsorted.
enum { MAX_RUNS_SORTED = 1024 };
// Proving that a mesh hides its back faces costs more than drawing it once, so each picture has a
// budget of triangles. A mesh counts against the budget even if an earlier picture examined it.
// Otherwise the same description could give two pictures, because a hidden back face that is drawn
// can still win a sample on the outline.
enum { MAX_TRIANGLES_EXAMINED = 150000 };

static double pixels_in(const Footprint *footprint, Size size) {
    const Area area = footprint_area(footprint, size);
    return (double)area.width * area.height;
}

static bool is_large(const Footprint *footprint, Size size) {
    return pixels_in(footprint, size) >= LARGE_FRACTION * size.width * size.height;
}

static void split_into_runs(const Description *description, const Batches *batches, Buffer *runs) {
    const Projection projection = projection_of(description);
    size_t vertices = 0;
    for (size_t i = 0; i < batches->count; i++)
        vertices += (size_t)batches->list[i].count * batches->list[i].mesh->vertex_count;
    const Size size = description->options.size;
    const bool by_vertices =
        description->options.samples > 1 &&
        vertices * MIN_PIXELS_PER_VERTEX <= (size_t)size.width * (size_t)size.height;
    for (const Batch *batch = batches->list; batch < batches->list + batches->count; batch++) {
        Run *open = NULL;
        for (uint32_t i = batch->first; i < batch->first + batch->count; i++) {
            const Footprint footprint = footprint_of(
                &projection, draws_at(description->draws, batches->instance_draws[i]), by_vertices);
            const bool alone =
                BUFFER_COUNT(*runs, Run) < MAX_RUNS_SORTED / 2 && is_large(&footprint, size);
            if (alone || !open) {
                open = BUFFER_PUSH(*runs, Run);
                *open =
                    (Run){{batch->mesh, batch->style, batch->mirrored, i, 0}, NO_FOOTPRINT, false};
            }
            open->batch.count++;
            open->footprint = footprint_union(&open->footprint, &footprint);
            if (alone) open = NULL;
        }
    }
}

static void find_hidden_backs(Run *runs, size_t count) {
    Intern examined = {0};
    size_t budget = MAX_TRIANGLES_EXAMINED;
    for (Run *run = runs; run < runs + count; run++) {
        Mesh *mesh = run->batch.mesh;
        uint32_t number = 0;
        if (run->footprint.clipped) continue;
        if (!intern_find(&examined, &mesh->serial, sizeof mesh->serial, &number)) {
            if (mesh->triangle_count > budget) continue;
            budget -= mesh->triangle_count;
            intern_add(&examined, &mesh->serial, sizeof mesh->serial);
        }
        run->backs_hidden = mesh_hides_its_backs(mesh);
    }
    intern_free(&examined);
}

// Whether run `one` should be drawn before `other`, which the script listed first. With one sample,
// it should if it is nearer. With several, llvmpipe shades a partly hidden pixel at the centre of
// its visible samples, so reordering slightly changes the pixels behind an outline. So the run is
// then moved only where the saving is large: when it may hide at least half of the other.
static bool should_draw_before(const Footprint *one, const Footprint *other,
                               const RenderOptions *options) {
    if (one->in_view.low.z >= other->in_view.low.z) return false;
    if (options->samples <= 1) return true;
    const Footprint both = footprint_union(one, other);
    const double own = pixels_in(one, options->size), others = pixels_in(other, options->size);
    return own + others - pixels_in(&both, options->size) >= others / 2;
}

// An insertion sort. Each run moves ahead of the farther runs before it, but never past a run whose
// depth it might tie with.
static void sort_near_first(Run *runs, size_t count, const RenderOptions *options) {
    for (size_t i = 1; i < count; i++) {
        const Run run = runs[i];
        size_t place = i;
        for (size_t j = i; j > 0 && footprints_are_apart(&runs[j - 1].footprint, &run.footprint);
             j--)
            if (should_draw_before(&run.footprint, &runs[j - 1].footprint, options)) place = j - 1;
        memmove(runs + place + 1, runs + place, (i - place) * sizeof *runs);
        runs[place] = run;
    }
}

DrawOrder draw_order_create(const Description *description, const Batches *batches) {
    Buffer runs = {0};
    buffer_reserve(&runs, sizeof(Run));
    split_into_runs(description, batches, &runs);
    DrawOrder draw_order = {.runs = runs.data, .count = BUFFER_COUNT(runs, Run)};
    find_hidden_backs(draw_order.runs, draw_order.count);
    if (draw_order.count <= MAX_RUNS_SORTED)
        sort_near_first(draw_order.runs, draw_order.count, &description->options);
    Footprint all = NO_FOOTPRINT;
    for (size_t i = 0; i < draw_order.count; i++)
        all = footprint_union(&all, &draw_order.runs[i].footprint);
    draw_order.covered = footprint_area(&all, description->options.size);
    return draw_order;
}

void draw_order_free(DrawOrder *draw_order) {
    free(draw_order->runs);
    *draw_order = (DrawOrder){0};
}
