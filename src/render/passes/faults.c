// The pass that finds faults: pixels where a script's own model gave NaN or infinity.
#include "render/passes/screen.h"

#include <stdlib.h>
#include <string.h>

bool faults_possible(const Pipeline *pipeline) {
    const Description *description = pipeline->description;
    if (pipeline->shadows.may_overrun) return true;
    const Style *styles = description->styles;
    for (size_t i = 0; i < description->draws->style_count; i++)
        if (styles[i].front->reflection.check_finite || styles[i].back->reflection.check_finite)
            return description->options.view == VIEW_LIT;
    return false;
}

static void paint_fault(Image *image, int x, int y) {
    if (!image->faults.count++) image->faults = (Faults){1, x, y};
    if (image->format == PIXELS_FLOAT)
        memcpy((float *)image_row(image, y) + (size_t)4 * (size_t)x,
               (const float[4]){NAN, NAN, NAN, 1}, sizeof(float[4]));
    else
        memcpy((uint8_t *)image_row(image, y) + (size_t)4 * (size_t)x, fault_color, 4);
}

bool faults_pass(const ScreenPass *pass, Image *image, int top, Error *error) {
    const TargetShape *shape = &pass->source->shape;
    const char *text = shape->format == GL_RGBA8 ? "#define FLOATS 0\n#include \"faults.frag\""
                                                 : "#define FLOATS 1\n#include \"faults.frag\"";
    if (!screen_begin(pass, text, error)) return false;
    screen_draw(pass);
    const size_t width = (size_t)image->width, count = width * (size_t)pass->area.height;
    uint32_t *flags = memory_alloc(count, sizeof *flags);
    target_read(pass->target, pass->area, GL_UNSIGNED_BYTE, flags);
    for (size_t i = 0; i < count; i++)
        if (flags[i]) paint_fault(image, (int)(i % width), top + (int)(i / width));
    free(flags);
    return true;
}
