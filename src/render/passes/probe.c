#include "render/passes/probe.h"

#include "render/gl/device.h"
#include "render/gl/target.h"
#include "render/gl/vertices.h"
#include "render/painter.h"
#include "render/renderer.h"

typedef struct {
    Painter painter;
    int x, y;
    Probe *probe;
} Inquiry;

static void read_pixel(const Inquiry *inquiry, float *value) {
    glReadPixels(inquiry->x, inquiry->y, 1, 1, GL_RGBA, GL_FLOAT, value);
}

static uint32_t from_two_parts(const float *parts) {
    return (uint32_t)fabsf(parts[0]) << 12 | (uint32_t)fabsf(parts[1]);
}

// Draws everything, and learns which triangle of which instance is in front.
static bool find_surface(Inquiry *inquiry, Batch *found, Error *error) {
    Painter *painter = &inquiry->painter;
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (!painter_draw_all(painter, SIDE_FRONT, LAYER_PROBE, error) ||
        !painter_draw_all(painter, SIDE_BACK, LAYER_PROBE, error))
        return false;
    float identity[4] = {0, 0, 0, 0};
    read_pixel(inquiry, identity);
    const uint32_t instance = from_two_parts(identity) - 1;
    for (size_t i = 0; i < painter_batch_count(painter); i++) {
        const Batch *batch = painter_batch(painter, i);
        if (instance < batch->first || instance - batch->first >= batch->count) continue;
        *found = *batch;
        found->first = instance;
        inquiry->probe->hit = true;
        inquiry->probe->back = identity[0] + identity[1] < 0;
        inquiry->probe->draw = painter->instance_draws[instance];
        inquiry->probe->triangle = from_two_parts(identity + 2);
    }
    return true;
}

static void ask(const Inquiry *inquiry, int value, int site, int light, float *answer) {
    glUniform4i(inquiry->painter.program.at[U_QUERY], value, site, light, 0);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT,
                   buffer_offset(inquiry->probe->triangle * sizeof(uint32_t[3])));
    read_pixel(inquiry, answer);
}

static bool inquire(Inquiry *inquiry, Error *error) {
    Painter *painter = &inquiry->painter;
    Probe *probe = inquiry->probe;
    Batch batch = {0};
    if (!find_surface(inquiry, &batch, error)) return false;
    if (!batch.style) return true;
    if (!painter_bind(painter, &batch, probe->back ? SIDE_BACK : SIDE_FRONT, LAYER_PROBE, error))
        return false;
    glDisable(GL_DEPTH_TEST);
    probe->site_count = batch.style->shading == SHADING_GOURAUD ? 3 : 1;
    for (int s = 0; s < probe->site_count; s++) {
        ProbeSite *site = &probe->sites[s];
        for (int value = PROBE_WEIGHTS_OPACITY; value < PROBE_VALUES; value++)
            ask(inquiry, value, s, -1, site->values[value]);
        for (size_t light = 0; light < painter->description->light_count; light++)
            for (int value = 0; value < PROBE_LIGHT_VALUES; value++)
                ask(inquiry, value, s, painter->light_slots[light], site->lights[light][value]);
    }
    return true;
}

bool probe_pixel(const Description *description, int x, int y, Probe *probe, Error *error) {
    probe->hit = false;
    // At the picture's full size, so that triangles cover the very pixels that they do there.
    const TargetShape shape = {description->width, description->height, 1, GL_RGBA32F,
                               .depth = true};
    Target target = {0};
    if (!render_check(description, error) || !target_bind(&target, shape, error)) return false;
    glViewport(0, 0, description->width, description->height);
    glScissor(x, y, 1, 1);
    glEnable(GL_SCISSOR_TEST);
    Inquiry inquiry = {painter_begin(description), x, y, probe};
    const bool answered = inquire(&inquiry, error);
    painter_reset_state();
    painter_end(&inquiry.painter);
    glDisable(GL_SCISSOR_TEST);
    target_free(&target);
    return answered && device_check("probing", error);
}
