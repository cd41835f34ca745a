#include "render/gl/present.h"

#include "render/gl/target.h"

bool present_image(Device *device, Window *window, const Image *image, Error *error) {
    if (!device_start(device, error)) return false;
    device_make_current(device, false);
    window_make_current(window);
    Target target = {0};
    const TargetShape shape = {image->width, image->height, 1, GL_RGBA8, .depth = false};
    const bool ready = target_prepare(&target, shape, error);
    if (ready) {
        target_bind(&target);
        target_write(&target, GL_UNSIGNED_BYTE, image->pixels);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
        const int top = window_size(window).height;
        glClearColor(0, 0, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        glBlitFramebuffer(0, 0, image->width, image->height, 0, top, image->width,
                          top - image->height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        window_swap(window);
        target_free(&target);
    }
    window_make_current(NULL);
    device_make_current(device, true);
    return ready;
}
