// Compares evenly spread vertices with the texels at their UVs.
#include "import/obj/vertex_colors.h"

#include <math.h>
#include <string.h>

enum { MAX_SAMPLES = 2048 };

// A coordinate of exactly 1 is the far edge of the image, and not yet the start of its next repeat.
static int texel_at(double coordinate, int size) {
    if (!(coordinate >= 0 && coordinate <= 1)) coordinate -= floor(coordinate);
    return (int)fmin(fmax(coordinate * size, 0), size - 1);
}

ColorSums vertex_colors_against(const Mesh *mesh, const Image *texture, const double scale[2],
                                const double offset[2]) {
    ColorSums sums = {0};
    const size_t count = mesh->vertex_count < MAX_SAMPLES ? mesh->vertex_count : MAX_SAMPLES;
    for (size_t i = 0; i < count; i++) {
        const size_t vertex = i * mesh->vertex_count / count;
        const float *uv = mesh->uvs + 2 * vertex, *color = mesh->colors + 3 * vertex;
        const int x = texel_at(uv[0] * scale[0] + offset[0], texture->width);
        const int y = texel_at(1 - (uv[1] * scale[1] + offset[1]), texture->height);
        float texel[4] = {0, 0, 0, 0};
        image_read(texture, x, y, 1, texel);
        for (int c = 0; c < 3; c++) {
            const double level = color[c], miss = level - texel[c];
            sums.colors[c] += level;
            sums.squares += level * level;
            sums.misses += miss * miss;
        }
    }
    sums.count = (double)count;
    return sums;
}

Mesh *vertex_colors_dropped(const Mesh *mesh) {
    const size_t count = mesh->vertex_count;
    Mesh *plain = mesh_create(mesh->vertex_count, mesh->triangle_count, mesh->uvs, false);
    memcpy(plain->positions, mesh->positions, count * sizeof(float[3]));
    memcpy(plain->normals, mesh->normals, count * sizeof(float[3]));
    if (mesh->uvs) memcpy(plain->uvs, mesh->uvs, count * sizeof(float[2]));
    memcpy(plain->indices, mesh->indices, mesh->triangle_count * sizeof(uint32_t[3]));
    plain->origin = mesh->origin;
    plain->bounds = mesh->bounds;
    return plain;
}
