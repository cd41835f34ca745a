#pragma once
#include "render/gl/target.h"
#include "render/pipeline.h"

// One trip over what the pipeline has loaded, seen by a camera and drawn into a target.
typedef struct {
    Pipeline *pipeline;
    const Camera *camera; // the draw_order and V are always those of the description's
    const Target *target;
    Area viewport; // where the whole picture lies, of which the target may hold a band
} Pass;

typedef bool (*PassBody)(const Pass *pass, Error *error);

void pass_begin(const Pass *pass);
void pass_end(void);
// The body, between those two.
bool pass_run(const Pass *pass, PassBody body, Error *error);

bool opaque_pass(const Pass *pass, Error *error);
// Blends triangles from back to front.
bool translucent_pass(const Pass *pass, Error *error);
bool translucent_any(const Pipeline *pipeline);
bool wire_pass(const Pass *pass, Error *error);
bool wire_any(const Pipeline *pipeline);
// Lines, arrows and text, over what the other passes drew.
bool marks_pass(const Pass *pass, Error *error);
// What stands before the text of that pass's shaders.
Buffer marks_prelude(int samples);
