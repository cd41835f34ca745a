// The renderer turns a Description (draws, materials, lights, camera and options) into a picture.
// This is the way into src/render.
//
// It owns the GL context and what is in it. The exceptions are the GPU copies that meshes, images
// and reflection models keep of themselves, so free those before the renderer.
#pragma once
#include "render/passes/evaluate.h"
#include "render/passes/probe.h"

typedef struct Renderer Renderer;

// GL itself is started only when something needs it.
Renderer *renderer_create(void);
void renderer_destroy(Renderer *renderer);
Device *renderer_device(Renderer *renderer);

// Checks the description against the driver's limits.
bool renderer_check(Renderer *renderer, const Description *description, Error *error);
Image *renderer_render(Renderer *renderer, const Description *description, Error *error);
// For timing: draws the picture and waits for it, but does not read it back.
bool renderer_draw_only(Renderer *renderer, const Description *description, Error *error);
// Reads back every value that went into the colour of one pixel.
bool renderer_probe(Renderer *renderer, const Description *description, int x, int y, Probe *probe,
                    Error *error);
// Evaluates a material's reflection model for pairs of directions.
bool renderer_evaluate(Renderer *renderer, const Material *material, Reflected *pairs, size_t count,
                       Error *error);
// Whether the most recent call to the renderer failed because of this GLSL.
Rejection renderer_rejection(const Renderer *renderer, const ReflectionCode *code);
