#include "render/draw_order.h"

#include "base/intern.h"
#include "geometry/closed.h"

#include <stdlib.h>
#include <string.h>

// A draw that may cover this share of the picture is worth a call of its own.
#define LARGE_SHARE (1.0 / 24)
// Looking at every vertex tightens the area to resolve, which pays where they are few.
enum { PIXELS_A_VERTEX = 25 };
// Sorting compares every pair.
enum { MOST_RUNS_SORTED = 1024 };
// Examining a triangle costs more than drawing it once, so a large model is not examined. This goes
// by the description alone, and not by what earlier pictures found out: a hidden back face can win
// a stray sample on an outline, and the same description must give the same picture.
enum { MOST_TRIANGLES_EXAMINED = 150000 };

static double pixels_in(const Footprint *footprint, Size size) {
    const Area area = footprint_area(footprint, size);
    return (double)area.width * area.height;
}

static bool is_large(const Footprint *footprint, Size size) {
    return pixels_in(footprint, size) >= LARGE_SHARE * size.width * size.height;
}

static void cut_into_runs(const Description *description, const Batches *batches, Buffer *runs) {
    const Lens lens = lens_of(description);
    size_t vertices = 0;
    for (size_t i = 0; i < batches->count; i++)
        vertices += (size_t)batches->list[i].count * batches->list[i].mesh->vertex_count;
    const Size size = description->options.size;
    const bool closely = description->options.samples > 1 &&
                         vertices * PIXELS_A_VERTEX <= (size_t)size.width * (size_t)size.height;
    for (const Batch *batch = batches->list; batch < batches->list + batches->count; batch++) {
        Run *open = NULL;
        for (uint32_t i = batch->first; i < batch->first + batch->count; i++) {
            const Footprint footprint = footprint_of(
                &lens, draws_at(description->draws, batches->instance_draws[i]), closely);
            const bool alone =
                BUFFER_COUNT(*runs, Run) < MOST_RUNS_SORTED / 2 && is_large(&footprint, size);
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
    size_t allowance = MOST_TRIANGLES_EXAMINED;
    for (Run *run = runs; run < runs + count; run++) {
        Mesh *mesh = run->batch.mesh;
        uint32_t number = 0;
        if (run->footprint.cut) continue;
        if (!intern_find(&examined, &mesh->serial, sizeof mesh->serial, &number)) {
            if (mesh->triangle_count > allowance) continue;
            allowance -= mesh->triangle_count;
            intern_add(&examined, &mesh->serial, sizeof mesh->serial);
        }
        run->backs_hidden = mesh_hides_its_backs(mesh);
    }
    intern_free(&examined);
}

// With several samples, llvmpipe shades a half-hidden pixel at the middle of what is left of it, so
// overtaking changes the pixels behind an outline. It is then kept for what may hide half the
// other.
static bool should_overtake(const Footprint *one, const Footprint *other,
                            const RenderOptions *options) {
    if (one->in_view.low.z >= other->in_view.low.z) return false;
    if (options->samples <= 1) return true;
    const Footprint both = footprint_union(one, other);
    const double own = pixels_in(one, options->size), others = pixels_in(other, options->size);
    return own + others - pixels_in(&both, options->size) >= others / 2;
}

// Each in turn moves ahead of the farther runs before it, as far as the first that it might tie
// with.
static void sort_near_first(Run *runs, size_t count, const RenderOptions *options) {
    for (size_t i = 1; i < count; i++) {
        const Run run = runs[i];
        size_t place = i;
        for (size_t j = i; j > 0 && footprints_are_apart(&runs[j - 1].footprint, &run.footprint);
             j--)
            if (should_overtake(&run.footprint, &runs[j - 1].footprint, options)) place = j - 1;
        memmove(runs + place + 1, runs + place, (i - place) * sizeof *runs);
        runs[place] = run;
    }
}

Lineup lineup_create(const Description *description, const Batches *batches) {
    Buffer runs = {0};
    buffer_reserve(&runs, sizeof(Run));
    cut_into_runs(description, batches, &runs);
    Lineup lineup = {.runs = runs.data, .count = BUFFER_COUNT(runs, Run)};
    find_hidden_backs(lineup.runs, lineup.count);
    if (lineup.count <= MOST_RUNS_SORTED)
        sort_near_first(lineup.runs, lineup.count, &description->options);
    Footprint all = NO_FOOTPRINT;
    for (size_t i = 0; i < lineup.count; i++)
        all = footprint_union(&all, &lineup.runs[i].footprint);
    lineup.covered = footprint_area(&all, description->options.size);
    return lineup;
}

void lineup_free(Lineup *lineup) {
    free(lineup->runs);
    *lineup = (Lineup){0};
}
