// The child process in which assimp decompresses a glTF's compressed meshes.
#pragma once

// As the first argument, this makes the program that child.
#define ASSIMP_CHILD_ARGUMENT "--read-model-for-parent"

// Takes one further argument: the extension of the model file that comes on standard input.
// For each mesh it writes five arrays: positions, normals, colours (RGBA), UVs (with a third
// component) and the indices of triangles. An array is a count of 32-bit words and
// then those words, all little-endian. A failure is a message on standard error, and status 1.
_Noreturn void assimp_child_run(int count, char *const *arguments);
