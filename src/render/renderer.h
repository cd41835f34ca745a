#pragma once
#include "render/passes/evaluate.h"
#include "render/passes/probe.h"

// Turns descriptions into pictures. It owns the GL context and all that is in it, but for the
// copies that meshes, images and reflection models keep of themselves, which must go first.
typedef struct Renderer Renderer;

// GL itself is started only when something needs it.
Renderer *renderer_create(void);
void renderer_destroy(Renderer *renderer);
Device *renderer_device(Renderer *renderer);

// Checks the description against the driver's limits.
bool renderer_check(Renderer *renderer, const Description *description, Error *error);
Image *renderer_render(Renderer *renderer, const Description *description, Error *error);
// Draws the picture and waits for it without reading it back, for timing.
bool renderer_draw_only(Renderer *renderer, const Description *description, Error *error);
bool renderer_probe(Renderer *renderer, const Description *description, int x, int y, Probe *probe,
                    Error *error);
bool renderer_evaluate(Renderer *renderer, const Material *material, Reflected *pairs, size_t count,
                       Error *error);
// Whether the last of those failed because the driver refused this GLSL.
Rejection renderer_rejection(const Renderer *renderer, const ReflectionCode *code);
