// Compiles and links GLSL, with #include for the embedded shaders.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <glad/gl.h>

// Adds `#define NAME VALUE`, with the name in capitals.
void shader_define(Buffer *prelude, const char *name, int value);
// `#version`, the prelude, then the text, in which `#include "NAME"` stands for the embedded
// shaders/NAME.
Buffer shader_source(const char *prelude, const char *text);
// Compiles that source and attaches it. If this or linking fails, the error is the driver's log.
bool shader_attach(GLuint program, GLenum stage, const char *prelude, const char *text,
                   Error *error);
bool shader_link(GLuint program, Error *error);
