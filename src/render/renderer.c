#include "render/renderer.h"

#include "render/gl/device.h"
#include "render/passes/resolve.h"
#include "render/passes/translucent.h"

// A larger picture is drawn in bands, which bounds its memory and stays within every driver's
// limit for one texture.
#define MAX_BAND_BYTES ((size_t)256 << 20)

static Target samples_target, pixels_target;

bool render_check(const Description *description, Error *error) {
    const DeviceInfo *device = device_start(error);
    if (!device) return false;
    if (description->width > device->max_size || description->height > device->max_size)
        return FAIL(error, "size %dx%d is past this driver's limit of %d pixels a side",
                    description->width, description->height, device->max_size);
    if (description->samples > 1 && description->samples > device->max_samples)
        return FAIL(error, "samples = %d is past this driver's limit of %d", description->samples,
                    device->max_samples);
    return image_check_size(description->width, description->height, error);
}

// Fronts go first, so that the depth test spares most back faces their shading.
static bool draw_layers(Painter *painter, Error *error) {
    const bool drawn = painter_draw_all(painter, SIDE_FRONT, LAYER_SOLID, error) &&
                       painter_draw_all(painter, SIDE_BACK, LAYER_SOLID, error) &&
                       translucent_draw(painter, error) &&
                       (!painter->description->wireframe ||
                        painter_draw_all(painter, SIDE_BOTH, LAYER_WIRE, error));
    painter_reset_state();
    return drawn;
}

// Leaves the band's final pixels in the bound framebuffer. Alpha starts at 0 to record coverage.
static bool draw_band(Painter *painter, TargetShape shape, int top, Error *error) {
    const Description *description = painter->description;
    const bool direct = shape.format == GL_RGBA8;
    if (!target_bind(&samples_target, shape, error)) return false;
    float clear[4] = {0, 0, 0, 0};
    if (direct) vector_store(description->background, clear);
    glClearColor(clear[0], clear[1], clear[2], clear[3]);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glViewport(0, -top, description->width, description->height);
    if (!draw_layers(painter, error)) return false;
    if (shape.samples == 1 && direct) return true;

    const TargetShape pixels = {.width = shape.width,
                                .height = shape.height,
                                .samples = 1,
                                .format = description->keep_floats ? GL_RGBA32F : GL_RGBA8};
    if (!target_bind(&pixels_target, pixels, error)) return false;
    if (!direct) return resolve_draw(&samples_target, description, error);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, samples_target.framebuffer);
    glBlitFramebuffer(0, 0, shape.width, shape.height, 0, 0, shape.width, shape.height,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, pixels_target.framebuffer);
    return true;
}

static bool draw_picture(const Description *description, Image *image, Error *error) {
    Painter painter = painter_begin(description);
    // Eight bits do only where nothing happens to a colour after it is clamped.
    const bool floats = description->keep_floats || description->srgb || description->transparent ||
                        translucent_any(&painter);
    const size_t row_bytes =
        (size_t)description->width * (size_t)description->samples * (floats ? 16 : 4);
    const int bands = (int)(row_bytes * (size_t)description->height / MAX_BAND_BYTES) + 1;
    const TargetShape shape = {.width = description->width,
                               .height = (description->height + bands - 1) / bands,
                               .samples = description->samples,
                               .format = floats ? GL_RGBA32F : GL_RGBA8,
                               .depth = true};
    bool drawn = true;
    for (int top = 0; drawn && top < description->height; top += shape.height) {
        drawn = draw_band(&painter, shape, top, error);
        const int rows =
            top + shape.height < description->height ? shape.height : description->height - top;
        if (drawn && image)
            glReadPixels(0, 0, description->width, rows, GL_RGBA,
                         description->keep_floats ? GL_FLOAT : GL_UNSIGNED_BYTE,
                         image_row(image, top));
    }
    painter_end(&painter);
    return drawn && device_check("drawing", error);
}

Image *render_image(const Description *description, Error *error) {
    if (!render_check(description, error)) return NULL;
    Image *image = image_create(description->width, description->height,
                                description->keep_floats ? PIXELS_FLOAT : PIXELS_8);
    image->opaque = !description->transparent;
    image->rendered = true;
    if (draw_picture(description, image, error)) return image;
    image_release(image);
    return NULL;
}

bool render_only(const Description *description, Error *error) {
    if (!render_check(description, error) || !draw_picture(description, NULL, error)) return false;
    glFinish();
    return true;
}
