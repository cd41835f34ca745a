// Passes. Each draws some of what the pipeline has loaded, through a camera and into a target.
#pragma once
#include "render/gl/target.h"
#include "render/pipeline.h"

typedef struct {
    Pipeline *pipeline;
    const Camera *camera; // the order of opaque draws, and V, come from the description's camera
    const Target *target;
    Area viewport; // the whole picture, even if the target holds only one band of it
} Pass;

typedef bool (*PassBody)(const Pass *pass, Error *error);

void pass_begin(const Pass *pass);
void pass_end(void);
// Calls pass_begin, the body, and pass_end.
bool pass_run(const Pass *pass, PassBody body, Error *error);

bool opaque_pass(const Pass *pass, Error *error);
// Blends triangles from back to front.
bool translucent_pass(const Pass *pass, Error *error);
bool translucent_any(const Pipeline *pipeline);
bool wire_pass(const Pass *pass, Error *error);
bool wire_any(const Pipeline *pipeline);
// Lines, arrows and text, over what the other passes drew.
bool marks_pass(const Pass *pass, Error *error);
// The GLSL that goes before marks.vert and marks.frag.
Buffer marks_prelude(int samples);
