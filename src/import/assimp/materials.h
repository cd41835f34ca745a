#pragma once
#include <assimp/scene.h>
#include <stdbool.h>

// A mesh has one set of UVs, and a texture cannot turn them. So a material's leading map, the first
// that it has, chooses the set, and a transform of its that turns is applied to the mesh.
typedef struct {
    unsigned set;
    double u[3], v[3]; // each new coordinate's shares of u, v and 1
} UvLayout;

UvLayout materials_uv_layout(const struct aiMaterial *material);
// Every property as assimp has it, and the embedded images. The library makes sense of them.
void materials_send(const struct aiScene *scene);
