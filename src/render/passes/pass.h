// Passes. Each draws some of what the pipeline has loaded into a target.
#pragma once
#include "render/gl/target.h"
#include "render/pipeline.h"

typedef struct {
    Pipeline *pipeline;
    const Target *target;
    Area viewport; // the whole picture, even if the target holds only one band of it
} Pass;

// Binds the target and sets the viewport. Call pipeline_reset_state after the last pass.
void pass_begin(const Pass *pass);
// Uses the program of these two shaders, which is compiled the first time. Returns 0 on failure.
GLuint pass_use_program(Pipeline *pipeline, const char *prelude, const char *vertex,
                        const char *fragment, Error *error);

bool opaque_pass(const Pass *pass, Error *error);
// Blends triangles from back to front.
bool translucent_pass(const Pass *pass, Error *error);
bool translucent_any(const Pipeline *pipeline);
bool wire_pass(const Pass *pass, Error *error);
// Lines, arrows and text, over what the other passes drew.
bool marks_pass(const Pass *pass, Error *error);
// The GLSL that goes before marks.vert and marks.frag.
Buffer marks_prelude(int samples);
