#pragma once

// As the first argument, makes the program the child that reads a model with assimp.
#define ASSIMP_CHILD_ARGUMENT "--read-model-for-parent"

// Takes the arguments after that one: the format ("ply", "stl", "gltf" or "glb"), the path, and a
// name and a path for each other file that the model may open. A glTF's JSON comes on standard
// input, as the parent has amended it. Writes the records of wire.h.
_Noreturn void assimp_child_run(int count, char *const *arguments);
