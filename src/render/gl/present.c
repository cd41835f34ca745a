// Uploads a picture in the window's own pixel format, and copies it to the screen.
#include "render/gl/present.h"

#include <stdlib.h>

// Windows hold their pixels as BGRA, so a software driver need only copy these. Alpha is set to 1,
// because a render's alpha records coverage, which a Wayland compositor would show as transparency.
static void write_opaque_bgra(const Target *target, const Image *image) {
    enum { ROWS_AT_ONCE = 32 };
    const size_t width = (size_t)image->width;
    uint32_t *words = memory_alloc(ROWS_AT_ONCE * width, sizeof *words);
    glBindTexture(GL_TEXTURE_2D, target->color);
    for (int top = 0; top < image->height; top += ROWS_AT_ONCE) {
        const int rows = image->height - top < ROWS_AT_ONCE ? image->height - top : ROWS_AT_ONCE;
        const uint8_t *rgba = image_row(image, top);
        for (size_t i = 0; i < (size_t)rows * width; i++)
            words[i] = 0xFF000000U | (uint32_t)rgba[4 * i] << 16 | (uint32_t)rgba[4 * i + 1] << 8 |
                       rgba[4 * i + 2];
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, top, image->width, rows, GL_BGRA,
                        GL_UNSIGNED_INT_8_8_8_8_REV, words);
    }
    free(words);
}

static bool prepare_bgra(Target *target, const Image *image, Error *error) {
    if (target->shape.width == image->width && target->shape.height == image->height) return true;
    const TargetShape shape = {image->width, image->height, 1, GL_RGBA8, .depth = false};
    if (!target_prepare(target, shape, error)) return false;
    // Mesa stores an unsized format in the order in which it is given.
    glBindTexture(GL_TEXTURE_2D, target->color);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, image->width, image->height, 0, GL_BGRA,
                 GL_UNSIGNED_INT_8_8_8_8_REV, NULL);
    return true;
}

bool present_image(Device *device, Presenter *presenter, const Image *image, Error *error) {
    if (!device_start(device, error)) return false;
    device_make_current(device, false);
    window_make_current(presenter->window);
    const bool ready = prepare_bgra(&presenter->target, image, error);
    if (ready) {
        write_opaque_bgra(&presenter->target, image);
        target_bind(&presenter->target);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
        const WindowSize size = window_size(presenter->window);
        if (size.width > image->width || size.height > image->height) {
            glClearColor(0, 0, 0, 1);
            glClear(GL_COLOR_BUFFER_BIT);
        }
        glBlitFramebuffer(0, 0, image->width, image->height, 0, size.height, image->width,
                          size.height - image->height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        window_swap(presenter->window);
    }
    window_make_current(NULL);
    device_make_current(device, true);
    return ready;
}
