#pragma once
#include "import/assimp/source.h"

#include <assimp/scene.h>

// Loads assimp, and has it read the source by the importer of its format. Besides, it can open only
// `files`: pairs of a name as the model writes it and a path, ended by NULL.
const struct aiScene *assimp_import(const ModelSource *source, char *const *files, Error *error);
