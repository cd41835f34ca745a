// Screen passes, which work on the pixels of a finished target and draw no meshes.
#pragma once
#include "render/passes/pass.h"

// Each pixel of `target` is worked out from the samples of `source` at the same place.
typedef struct {
    Pipeline *pipeline;
    const Target *source, *target;
    Area area; // the pixels that are wanted
} ScreenPass;

// Compiles this fragment shader, with SAMPLES defined, and binds it and the source. Returns its
// program, or 0.
GLuint screen_begin(const ScreenPass *pass, const char *text, Error *error);
void screen_draw(const ScreenPass *pass);

// The final colours of float samples.
bool resolve_pass(const ScreenPass *pass, const RenderOptions *options, Error *error);

// Whether the loaded description might give NaN or infinity.
bool faults_possible(const Pipeline *pipeline);
// Finds the pixels of the area whose colour is not finite, and marks them in the image's rows from
// `top` down. The target must hold eight bits.
bool faults_pass(const ScreenPass *pass, Image *image, int top, Error *error);
