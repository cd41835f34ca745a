// The child process in which assimp or meshoptimizer decompresses a glTF's meshes.
#pragma once

// As the first argument, this makes the program that child.
#define DECOMPRESSOR_CHILD_ARGUMENT "--read-model-for-parent"

// Takes one further argument, the library's name. A failure is a message on standard error, and
// status 1. For "meshoptimizer", import/meshopt/meshopt.h describes the input and the output.
// For "assimp", a GLB comes on standard input. For each mesh the child writes 13 arrays: positions,
// normals, two sets of UVs (with a third component), eight sets of colours (RGBA) and the indices
// of triangles. An array is a count of 32-bit words and then those words, all little-endian.
_Noreturn void decompressor_child_run(int count, char *const *arguments);
