#include "render/back_faces.h"

#include <string.h>

static GLuint query;
static Buffer queried; // what was drawn during the query; empty if nothing can be learnt from it

// Everything that decides which surface is nearest at each sample.
static Buffer describe_geometry(const Painter *painter, int band_top) {
    const Frame *frame = painter->frame;
    Buffer geometry = {0};
    const int size[] = {frame->width, frame->height, frame->samples, frame->wireframe, band_top};
    buffer_append(&geometry, size, sizeof size);
    buffer_append(&geometry, &frame->camera, sizeof frame->camera);
    for (size_t i = 0; i < painter_batch_count(painter); i++) {
        const Batch *batch = painter_batch(painter, i);
        // What a cut-out hides depends on its map as well.
        if (batch->style->front->maps[MAP_OPACITY] || batch->style->back->maps[MAP_OPACITY]) {
            geometry.size = 0;
            break;
        }
        const uint64_t facts[] = {batch->mesh->serial, batch->count,
                                  painter_shows(painter, batch, SIDE_FRONT, LAYER_SOLID),
                                  painter_shows(painter, batch, SIDE_BACK, LAYER_SOLID)};
        buffer_append(&geometry, facts, sizeof facts);
        for (uint32_t instance = batch->first; instance < batch->first + batch->count; instance++)
            buffer_append(&geometry,
                          &pass_draw(frame->pass, painter->instance_draws[instance])->transform,
                          sizeof(Transform));
    }
    return geometry;
}

static bool known_to_be_hidden(const Buffer *geometry) {
    if (!geometry->size || geometry->size != queried.size ||
        memcmp(geometry->data, queried.data, queried.size) != 0)
        return false;
    GLuint any_showed = GL_TRUE;
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &any_showed);
    return !any_showed;
}

bool back_faces_draw(Painter *painter, int band_top, Error *error) {
    Buffer geometry = describe_geometry(painter, band_top);
    const bool hidden = known_to_be_hidden(&geometry);
    buffer_free(&queried);
    queried = geometry;
    if (hidden) return true;
    if (!query) glGenQueries(1, &query);
    glBeginQuery(GL_ANY_SAMPLES_PASSED, query);
    const bool drawn = painter_draw_all(painter, SIDE_BACK, LAYER_SOLID, error);
    glEndQuery(GL_ANY_SAMPLES_PASSED);
    if (!drawn) queried.size = 0;
    return drawn;
}
