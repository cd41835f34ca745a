#include "render/passes/probe.h"

typedef struct {
    const Pass *pass;
    int x, y;
    Probe *probe;
} Inquiry;

static void read_pixel(const Inquiry *inquiry, float *value) {
    target_read(inquiry->pass->target, (Area){inquiry->x, inquiry->y, 1, 1}, GL_FLOAT, value);
}

static uint32_t from_two_parts(const float *parts) {
    return (uint32_t)fabsf(parts[0]) << 12 | (uint32_t)fabsf(parts[1]);
}

// Draws everything, and learns which triangle of which instance is in front.
static bool find_surface(const Inquiry *inquiry, Batch *found, Error *error) {
    Painter *painter = inquiry->pass->painter;
    target_clear(inquiry->pass->target, (const float[4]){0});
    if (!painter_draw_all(painter, SIDE_FRONT, LAYER_PROBE, error) ||
        !painter_draw_all(painter, SIDE_BACK, LAYER_PROBE, error))
        return false;
    float identity[4] = {0, 0, 0, 0};
    read_pixel(inquiry, identity);
    const uint32_t instance = from_two_parts(identity) - 1;
    for (size_t i = 0; i < painter->batches.count; i++) {
        const Batch *batch = &painter->batches.list[i];
        if (instance < batch->first || instance - batch->first >= batch->count) continue;
        *found = *batch;
        found->first = instance;
        inquiry->probe->hit = true;
        inquiry->probe->back = identity[0] + identity[1] < 0;
        inquiry->probe->draw = painter->batches.instance_draws[instance];
        inquiry->probe->triangle = from_two_parts(identity + 2);
    }
    return true;
}

static void ask(const Inquiry *inquiry, int value, int site, int light, float *answer) {
    glUniform4i(inquiry->pass->painter->program.at[AT_query], value, site, light, 0);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT,
                   buffer_offset(inquiry->probe->triangle * sizeof(uint32_t[3])));
    read_pixel(inquiry, answer);
}

static bool inquire(const Inquiry *inquiry, Error *error) {
    Painter *painter = inquiry->pass->painter;
    Probe *probe = inquiry->probe;
    Batch batch = {0};
    if (!find_surface(inquiry, &batch, error)) return false;
    if (!batch.style) return true;
    if (!painter_bind(painter, &batch, probe->back ? SIDE_BACK : SIDE_FRONT, LAYER_PROBE, error))
        return false;
    glDisable(GL_DEPTH_TEST);
    probe->site_count = batch.style->options.shading == SHADING_GOURAUD ? 3 : 1;
    for (int s = 0; s < probe->site_count; s++) {
        ProbeSite *site = &probe->sites[s];
        for (int value = 0; value < PROBE_SITE_VALUE_COUNT; value++)
            ask(inquiry, value, s, -1, site->values[value]);
        for (size_t light = 0; light < painter->description->light_count; light++)
            for (int value = 0; value < PROBE_LIGHT_VALUE_COUNT; value++)
                ask(inquiry, value, s, painter->light_slots[light], site->lights[light][value]);
    }
    return true;
}

bool probe_pass(const Pass *pass, int x, int y, Probe *probe, Error *error) {
    probe->hit = false;
    pass_begin(pass);
    glScissor(x, y, 1, 1);
    glEnable(GL_SCISSOR_TEST);
    const bool answered = inquire(&(Inquiry){pass, x, y, probe}, error);
    glDisable(GL_SCISSOR_TEST);
    pass_end();
    return answered;
}
