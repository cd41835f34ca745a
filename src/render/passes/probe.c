// Finds the triangle at a pixel, then draws that triangle once for each value that is wanted.
#include "render/passes/probe.h"

typedef struct {
    const Pass *pass;
    int x, y;
    Probe *probe;
} Query;

static void read_pixel(const Query *query, float *value) {
    target_read(query->pass->target, (Area){query->x, query->y, 1, 1}, GL_FLOAT, value);
}

// The inverse of ml_in_two_parts in probe.glsl. The sign tells the side, and is ignored here.
static uint32_t from_two_parts(const float *parts) {
    return (uint32_t)fabsf(parts[0]) << 12 | (uint32_t)fabsf(parts[1]);
}

// Draws everything, and learns which triangle of which instance is in front.
static bool find_surface(const Query *query, Batch *found, Error *error) {
    Pipeline *pipeline = query->pass->pipeline;
    target_clear(query->pass->target, (const float[4]){0});
    if (!pipeline_draw_all(pipeline, SIDE_FRONT, LAYER_PROBE, error) ||
        !pipeline_draw_all(pipeline, SIDE_BACK, LAYER_PROBE, error))
        return false;
    float identity[4] = {0, 0, 0, 0};
    read_pixel(query, identity);
    const uint32_t instance = from_two_parts(identity) - 1;
    for (size_t i = 0; i < pipeline->batches.count; i++) {
        const Batch *batch = &pipeline->batches.list[i];
        if (instance < batch->first || instance - batch->first >= batch->count) continue;
        *found = *batch;
        found->first = instance;
        query->probe->hit = true;
        query->probe->back = identity[0] + identity[1] < 0;
        query->probe->draw = pipeline->batches.instance_draws[instance];
        query->probe->triangle = from_two_parts(identity + 2);
    }
    return true;
}

static void read_value(const Query *query, int value, int site, int light, float *answer) {
    glUniform4i(query->pass->pipeline->program.at[AT_query], value, site, light, 0);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT,
                   buffer_offset(query->probe->triangle * sizeof(uint32_t[3])));
    read_pixel(query, answer);
}

static bool run_query(const Query *query, Error *error) {
    Pipeline *pipeline = query->pass->pipeline;
    Probe *probe = query->probe;
    Batch batch = {0};
    if (!find_surface(query, &batch, error)) return false;
    if (!batch.style) return true;
    if (!pipeline_bind(pipeline, &batch, probe->back ? SIDE_BACK : SIDE_FRONT, LAYER_PROBE, error))
        return false;
    glDisable(GL_DEPTH_TEST);
    probe->site_count = batch.style->options.shading == SHADING_GOURAUD ? 3 : 1;
    for (int s = 0; s < probe->site_count; s++) {
        ProbeSite *site = &probe->sites[s];
        for (int value = 0; value < PROBE_SITE_VALUE_COUNT; value++)
            read_value(query, value, s, -1, site->values[value]);
        for (size_t light = 0; light < pipeline->description->light_count; light++)
            for (int value = 0; value < PROBE_LIGHT_VALUE_COUNT; value++)
                read_value(query, value, s, pipeline->light_slots[light],
                           site->lights[light][value]);
    }
    return true;
}

bool probe_pass(const Pass *pass, int x, int y, Probe *probe, Error *error) {
    probe->hit = false;
    pass_begin(pass);
    glScissor(x, y, 1, 1);
    glEnable(GL_SCISSOR_TEST);
    const bool answered = run_query(&(Query){pass, x, y, probe}, error);
    glDisable(GL_SCISSOR_TEST);
    pipeline_reset_state();
    return answered;
}
