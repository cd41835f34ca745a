#pragma once
#include "base/error.h"

#include <glad/gl.h>

// Compiles the text after `#version` and `defines`, with `#include "NAME"` standing for the
// embedded shaders/NAME, and attaches it. On failure the message is the driver's log.
bool shader_attach(GLuint program, GLenum stage, const char *defines, const char *text,
                   Error *error);
bool shader_link(GLuint program, Error *error);
