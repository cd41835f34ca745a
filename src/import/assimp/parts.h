#pragma once
#include "import/assimp/source.h"

#include <assimp/scene.h>

// Sends a part for each use of a mesh by a node: in triangles, in place, and with normals.
bool parts_send(const struct aiScene *scene, const ModelSource *source, Error *error);
