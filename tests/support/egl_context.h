// A headless context and framebuffer for the reference programs. It shares no code with src/.
#pragma once
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>

static inline void attach_storage(GLenum attachment, GLenum format, int width, int height,
                                  int samples) {
    GLuint buffer = 0;
    glGenRenderbuffers(1, &buffer);
    glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, format, width,
                                     height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
}

// Leaves it bound.
static inline GLuint make_framebuffer(int width, int height, GLenum format, int samples) {
    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach_storage(GL_COLOR_ATTACHMENT0, format, width, height, samples);
    attach_storage(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, width, height, samples);
    return framebuffer;
}

// Returns the framebuffer.
static inline GLuint start_gl(EGLint profile, int width, int height, GLenum format) {
    const EGLint wanted[] = {EGL_CONTEXT_MAJOR_VERSION,
                             3,
                             EGL_CONTEXT_MINOR_VERSION,
                             3,
                             EGL_CONTEXT_OPENGL_PROFILE_MASK,
                             profile,
                             EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLContext context = eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API)
                             ? eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, wanted)
                             : NULL;
    if (!context || !eglMakeCurrent(display, NULL, NULL, context)) {
        fputs("no OpenGL context\n", stderr);
        exit(1);
    }
    glViewport(0, 0, width, height);
    glEnable(GL_DEPTH_TEST);
    return make_framebuffer(width, height, format, 1);
}
