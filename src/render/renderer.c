// Runs the passes over each band of a picture, and reads the pixels back.
#include "render/renderer.h"

#include "render/output.h"
#include "render/passes/screen.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

// A larger picture is drawn in bands, which bounds its memory and stays within every driver's
// limit for one texture.
#define MAX_BAND_BYTES ((size_t)256 << 20)
// A mark reads the depths of the pixels beside it, so each band is drawn with these rows to spare
// on both sides. Bands start at even rows, since GL takes derivatives over blocks of 2x2 pixels.
enum { BAND_OVERLAP = 2 };

struct Renderer {
    Device device;
    Pipeline pipeline;
    Target samples, pixels, faults;
};

Renderer *renderer_create(void) {
    Renderer *renderer = memory_zeroed(1, sizeof *renderer);
    renderer->pipeline.device = &renderer->device;
    return renderer;
}

void renderer_destroy(Renderer *renderer) {
    device_wait(&renderer->device);
    if (renderer->device.started) {
        pipeline_free(&renderer->pipeline);
        target_free(&renderer->samples);
        target_free(&renderer->pixels);
        target_free(&renderer->faults);
    }
    free(renderer);
}

Device *renderer_device(Renderer *renderer) {
    return &renderer->device;
}

Rejection renderer_rejection(const Renderer *renderer, const ReflectionCode *code) {
    return renderer->pipeline.rejected == code ? renderer->pipeline.rejection : NOT_REJECTED;
}

bool renderer_check(Renderer *renderer, const Description *description, Error *error) {
    renderer->pipeline.rejection = NOT_REJECTED;
    if (!device_start(&renderer->device, error)) return false;
    const DeviceInfo *limits = &renderer->device.info;
    const Size size = description->options.size;
    const int samples = description->options.samples;
    if (size.width > limits->max_size || size.height > limits->max_size)
        return FAIL(error, "size %dx%d is past this driver's limit of %d pixels a side", size.width,
                    size.height, limits->max_size);
    if (samples > 1 && samples > limits->max_samples)
        return FAIL(error, "samples = %d is past this driver's limit of %d", samples,
                    limits->max_samples);
    return image_check_size(size.width, size.height, error);
}

static bool draw_band(Renderer *renderer, TargetShape shape, int top, Error *error) {
    const RenderOptions *options = &renderer->pipeline.description->options;
    if (!target_prepare(&renderer->samples, shape, error)) return false;
    // Alpha starts at 0, so that it ends up recording which samples were covered.
    float clear[4] = {0, 0, 0, 0};
    if (shape.format == GL_RGBA8) vector_store(options->background.color, clear);
    target_clear(&renderer->samples, clear);
    const Pass pass = {&renderer->pipeline, &renderer->samples,
                       (Area){0, -top, options->size.width, options->size.height}};
    pass_begin(&pass);
    const bool drawn = opaque_pass(&pass, error) && translucent_pass(&pass, error) &&
                       wire_pass(&pass, error) && marks_pass(&pass, error);
    pipeline_reset_state();
    return drawn;
}

// Returns the target that holds the final pixels of this part of the band.
static const Target *resolve(Renderer *renderer, Area area, Error *error) {
    const RenderOptions *options = &renderer->pipeline.description->options;
    Target *samples = &renderer->samples, *pixels = &renderer->pixels;
    const TargetShape shape = samples->shape;
    if (shape.samples == 1 && shape.format == GL_RGBA8) return samples;
    const GLenum format = options->keep_floats ? GL_RGBA32F : GL_RGBA8;
    if (!target_prepare(pixels, (TargetShape){shape.width, shape.height, 1, format, .depth = false},
                        error))
        return NULL;
    if (shape.format == GL_RGBA8)
        target_copy(samples, pixels, area);
    else if (!resolve_pass(&(ScreenPass){&renderer->pipeline, samples, pixels, area}, options,
                           error))
        return NULL;
    return pixels;
}

// The rows of the picture from `first` up to `end`, drawn in a target whose own first row is `top`.
typedef struct {
    int top, first, end;
} BandRows;

// The part of a band in which anything may have been drawn, grown by one pixel on each side where
// the band has room. So unless it is the whole band, its first or its last pixel is background.
static Area drawn_area(const Pipeline *pipeline, BandRows band) {
    const Area covered = pipeline->draw_order.covered;
    const int width = pipeline->description->options.size.width;
    if (pipeline->description->mark_count)
        return (Area){0, band.first, width, band.end - band.first};
    const int left = MAX(covered.x - 1, 0), right = MIN(covered.x + covered.width + 1, width);
    const int first = MAX(covered.y - 1, band.first);
    const int end = MIN(covered.y + covered.height + 1, band.end);
    if (first >= band.end || covered.y + covered.height <= band.first)
        return (Area){0, band.first, 1, 1};
    return (Area){left, first, right - left, end - first};
}

// Fills the band outside the drawn area with the background pixel from a corner of that area.
static void fill_background(Image *image, BandRows band, Area drawn, size_t pixel) {
    const size_t left = pixel * (size_t)drawn.x, right = left + pixel * (size_t)drawn.width;
    const size_t row_size = pixel * (size_t)image->width;
    const char *background =
        drawn.x > 0 || drawn.y > band.first
            ? (char *)image_row(image, drawn.y) + left
            : (char *)image_row(image, drawn.y + drawn.height - 1) + right - pixel;
    char *empty_row = memory_alloc(row_size, 1);
    for (size_t at = 0; at < row_size; at += pixel) memcpy(empty_row + at, background, pixel);
    for (int y = band.first; y < band.end; y++) {
        char *row = image_row(image, y);
        const bool crosses = y >= drawn.y && y < drawn.y + drawn.height;
        memcpy(row, empty_row, crosses ? left : row_size);
        if (crosses) memcpy(row + right, empty_row, row_size - right);
    }
    free(empty_row);
}

// Resolving an empty pixel costs as much as any other, so only the drawn area is resolved.
static bool read_band(Renderer *renderer, Image *image, BandRows band, Error *error) {
    const Area drawn = drawn_area(&renderer->pipeline, band);
    const Area in_target = {drawn.x, drawn.y - band.top, drawn.width, drawn.height};
    const Target *resolved = resolve(renderer, in_target, error);
    if (!resolved || !image) return resolved;
    const size_t pixel = image->format == PIXELS_FLOAT ? sizeof(float[4]) : 4;
    char *start = (char *)image_row(image, drawn.y) + pixel * (size_t)drawn.x;
    glPixelStorei(GL_PACK_ROW_LENGTH, image->width);
    target_read(resolved, in_target, image->format == PIXELS_FLOAT ? GL_FLOAT : GL_UNSIGNED_BYTE,
                start);
    glPixelStorei(GL_PACK_ROW_LENGTH, 0);
    if (drawn.width < image->width || drawn.height < band.end - band.first)
        fill_background(image, band, drawn, pixel);
    return true;
}

static TargetShape band_shape(const Pipeline *pipeline) {
    const RenderOptions *options = &pipeline->description->options;
    const Size size = options->size;
    // An eight-bit target is faster, but it clamps each colour at once, so it is used only when
    // nothing is blended or encoded afterwards. It also flags faults by an alpha of one half, which
    // the soft edge of a mark could leave by chance.
    const bool floats = !output_is_plain(options) || options->background.transparent ||
                        translucent_any(pipeline) ||
                        (pipeline->description->mark_count && faults_possible(pipeline));
    const size_t row_bytes = (size_t)size.width * (size_t)options->samples * (floats ? 16 : 4);
    const int bands = (int)(row_bytes * (size_t)size.height / MAX_BAND_BYTES) + 1;
    const int even_rows = (size.height / bands + 2) / 2 * 2;
    return (TargetShape){.width = size.width,
                         .height = bands == 1 ? size.height : even_rows + 2 * BAND_OVERLAP,
                         .samples = options->samples,
                         .format = floats ? GL_RGBA32F : GL_RGBA8,
                         .depth = true};
}

static bool mark_faults(Renderer *renderer, Image *image, BandRows rows, Error *error) {
    const TargetShape band = renderer->samples.shape;
    const ScreenPass pass = {&renderer->pipeline, &renderer->samples, &renderer->faults,
                             (Area){0, rows.first - rows.top, band.width, rows.end - rows.first}};
    return target_prepare(&renderer->faults,
                          (TargetShape){band.width, band.height, 1, GL_RGBA8, .depth = false},
                          error) &&
           faults_pass(&pass, image, rows.first, error);
}

// With no `image`, nothing is read back.
static bool draw_picture(Renderer *renderer, const Description *description, Image *image,
                         Error *error) {
    const Size size = description->options.size;
    bool drawn = pipeline_load(&renderer->pipeline, description, error);
    const TargetShape shape = band_shape(&renderer->pipeline);
    const bool check_finite = image && faults_possible(&renderer->pipeline);
    for (BandRows band = {0}; drawn && band.first < size.height; band.first = band.end) {
        band.top = MAX(band.first - BAND_OVERLAP, 0);
        band.end = band.top + shape.height;
        band.end = band.end < size.height ? band.end - BAND_OVERLAP : size.height;
        drawn = draw_band(renderer, shape, band.top, error) &&
                read_band(renderer, image, band, error) &&
                (!check_finite || mark_faults(renderer, image, band, error));
    }
    pipeline_unload(&renderer->pipeline);
    return drawn && device_check("drawing", error);
}

static Image *render_image(Renderer *renderer, const Description *description, Error *error) {
    const RenderOptions *options = &description->options;
    Image *image = image_create(options->size.width, options->size.height,
                                options->keep_floats ? PIXELS_FLOAT : PIXELS_8);
    image->opaque = !options->background.transparent;
    image->rendered = true;
    image->encoded = output_encodes(options);
    if (draw_picture(renderer, description, image, error)) return image;
    image_release(image);
    return NULL;
}

// The distinct models of the description that have loops, as a list of pointers.
static Buffer looping_models(const Description *description) {
    Buffer models = {0};
    Intern seen = {0};
    for (size_t i = 0; i < (size_t)2 * description->draws->style_count; i++) {
        const Style *style = &description->styles[i / 2];
        const Reflection *model = &(i % 2 ? style->back : style->front)->reflection;
        const uintptr_t key = (uintptr_t)model->code;
        if (model->check_loops &&
            intern_add(&seen, &key, sizeof key) == BUFFER_COUNT(models, ReflectionCode *))
            *BUFFER_PUSH(models, ReflectionCode *) = model->code;
    }
    intern_free(&seen);
    return models;
}

// A loop that is cut short gives NaN, and so may a model's own arithmetic. To tell which it was,
// the picture is drawn again with only the loops' NaN. Fails if there is any.
static bool check_loops(Renderer *renderer, const Description *description,
                        const ReflectionCode *suspect, Error *error) {
    Pipeline *pipeline = &renderer->pipeline;
    pipeline->finding_cut_loops = true;
    pipeline->suspect = suspect;
    Image *image = render_image(renderer, description, error);
    pipeline->finding_cut_loops = false;
    if (!image) return false;
    const Faults cut = image->faults;
    image_release(image);
    if (!cut.count) return true;
    if (suspect) return pipeline_blame_loops(pipeline, suspect, error);
    return FAIL(error,
                "the shadows at pixel (%d, %d) need more than llvmpipe's limit of 65,535 triangle "
                "tests, over all the lights; give some lights shadows = false, or use meshes in "
                "which fewer triangles meet at one point",
                cut.x, cut.y);
}

static Image *render_checked(Renderer *renderer, const Description *description,
                             const Buffer *looping, Error *error) {
    Image *image = render_image(renderer, description, error);
    if (!image || !image->faults.count) return image;
    ReflectionCode *const *models = looping->data;
    bool finished = true;
    for (size_t i = 0; finished && i < BUFFER_COUNT(*looping, ReflectionCode *); i++)
        finished = check_loops(renderer, description, models[i], error);
    if (finished && renderer->pipeline.shadows.may_overrun)
        finished = check_loops(renderer, description, NULL, error);
    if (finished) return image;
    image_release(image);
    return NULL;
}

// An endless loop takes every turn that it is allowed at every pixel, which could be minutes in
// all. So the first picture with a looping model is drawn very small first.
static bool try_new_models(Renderer *renderer, const Description *description,
                           const Buffer *looping, Error *error) {
    ReflectionCode *const *models = looping->data;
    const size_t count = BUFFER_COUNT(*looping, ReflectionCode *);
    bool any_new = false;
    for (size_t i = 0; i < count; i++) any_new |= !models[i]->has_been_drawn;
    if (!any_new) return true;
    Description small = *description;
    const Size size = description->options.size;
    small.options.size = (Size){MIN(size.width, 16), MIN(size.height, 16)};
    if (small.camera.aspect == 0) small.camera.aspect = (double)size.width / size.height;
    Image *image = render_checked(renderer, &small, looping, error);
    if (!image) return false;
    image_release(image);
    for (size_t i = 0; i < count; i++) models[i]->has_been_drawn = true;
    return true;
}

Image *renderer_render(Renderer *renderer, const Description *description, Error *error) {
    if (!renderer_check(renderer, description, error)) return NULL;
    Buffer looping = looping_models(description);
    Image *image = try_new_models(renderer, description, &looping, error)
                       ? render_checked(renderer, description, &looping, error)
                       : NULL;
    buffer_free(&looping);
    return image;
}

bool renderer_draw_only(Renderer *renderer, const Description *description, Error *error) {
    if (!renderer_check(renderer, description, error) ||
        !draw_picture(renderer, description, NULL, error))
        return false;
    glFinish();
    return true;
}

bool renderer_probe(Renderer *renderer, const Description *description, int x, int y, Probe *probe,
                    Error *error) {
    // At the picture's full size, so that triangles cover the very pixels that they do there.
    const Size size = description->options.size;
    const TargetShape shape = {size.width, size.height, 1, GL_RGBA32F, .depth = true};
    Target target = {0};
    if (!renderer_check(renderer, description, error) || !target_prepare(&target, shape, error))
        return false;
    const bool loaded = pipeline_load(&renderer->pipeline, description, error);
    const Pass pass = {&renderer->pipeline, &target, (Area){0, 0, size.width, size.height}};
    const bool answered = loaded && probe_pass(&pass, x, y, probe, error);
    pipeline_unload(&renderer->pipeline);
    target_free(&target);
    return answered && device_check("probing", error);
}

bool renderer_evaluate(Renderer *renderer, const Material *material, Reflected *pairs, size_t count,
                       Error *error) {
    renderer->pipeline.rejection = NOT_REJECTED;
    return device_start(&renderer->device, error) &&
           evaluate_pass(&renderer->pipeline, material, pairs, count, error) &&
           device_check("evaluating a reflection model", error);
}
