// Creates, clears, copies and reads framebuffers.
#include "render/gl/target.h"

#include "render/gl/device.h"

void target_free(Target *target) {
    glDeleteFramebuffers(1, &target->framebuffer);
    glDeleteTextures(1, &target->color);
    glDeleteTextures(1, &target->depth);
    *target = (Target){0};
}

static GLuint attach(const Target *target, GLenum attachment, GLenum format, GLenum layout) {
    const TargetShape *shape = &target->shape;
    const GLenum kind = target_texture_kind(target);
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(kind, texture);
    if (shape->samples > 1) {
        glTexImage2DMultisample(kind, shape->samples, format, shape->width, shape->height, GL_TRUE);
    } else {
        glTexImage2D(kind, 0, (GLint)format, shape->width, shape->height, 0, layout, GL_FLOAT,
                     NULL);
        glTexParameteri(kind, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    }
    glBindTexture(kind, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, kind, texture, 0);
    return texture;
}

bool target_prepare(Target *target, TargetShape shape, Error *error) {
    const TargetShape old = target->shape;
    if (old.width == shape.width && old.height == shape.height && old.samples == shape.samples &&
        old.format == shape.format && old.depth == shape.depth)
        return true;
    target_free(target);
    target->shape = shape;
    glGenFramebuffers(1, &target->framebuffer);
    target_bind(target);
    target->color = attach(target, GL_COLOR_ATTACHMENT0, shape.format, GL_RGBA);
    if (shape.depth)
        target->depth =
            attach(target, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT);
    if (device_check("making room for the picture", error) &&
        (glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE ||
         FAIL(error, "the driver cannot draw %dx%d pixels with %d samples", shape.width,
              shape.height, shape.samples)))
        return true;
    target_free(target);
    return false;
}

void target_bind(const Target *target) {
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
}

void target_clear(const Target *target, const float rgba[4]) {
    target_bind(target);
    glClearColor(rgba[0], rgba[1], rgba[2], rgba[3]);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void target_copy(const Target *from, const Target *to, Area area) {
    const int right = area.x + area.width, top = area.y + area.height;
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from->framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to->framebuffer);
    glBlitFramebuffer(area.x, area.y, right, top, area.x, area.y, right, top, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
}

void target_write(const Target *target, GLenum type, const void *pixels) {
    glBindTexture(GL_TEXTURE_2D, target->color);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, target->shape.width, target->shape.height, GL_RGBA,
                    type, pixels);
}

void target_read(const Target *target, Area area, GLenum type, void *pixels) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target->framebuffer);
    glReadPixels(area.x, area.y, area.width, area.height, GL_RGBA, type, pixels);
}
