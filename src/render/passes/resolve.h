#pragma once
#include "render/description.h"
#include "render/gl/target.h"

// Fills `target` with the final colours of the float samples in `source`.
bool resolve_pass(ProgramCache *programs, const RenderOptions *options, const Target *source,
                  const Target *target, Error *error);
