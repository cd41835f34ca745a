// The one call to assimp, which is loaded only when a model needs it.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <assimp/scene.h>

// Reads a GLB from memory.
const struct aiScene *assimp_import(const Buffer *file, Error *error);
