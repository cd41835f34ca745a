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

bool target_bind(Target *target, TargetShape shape, Error *error) {
    const TargetShape old = target->shape;
    if (old.width == shape.width && old.height == shape.height && old.samples == shape.samples &&
        old.format == shape.format && old.depth == shape.depth) {
        glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
        return true;
    }
    target_free(target);
    target->shape = shape;
    glGenFramebuffers(1, &target->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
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
