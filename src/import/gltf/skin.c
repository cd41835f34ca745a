// Poses a glTF mesh by the joints of its skin.
#include "import/gltf/skin.h"

#include <stdlib.h>

typedef struct {
    Transform sum;
    double weight;
} Blend;

static void add_joint(Blend *blend, const Transform *joint, double weight) {
    Transform *sum = &blend->sum;
    sum->x = vector_add(sum->x, vector_scale(joint->x, weight));
    sum->y = vector_add(sum->y, vector_scale(joint->y, weight));
    sum->z = vector_add(sum->z, vector_scale(joint->z, weight));
    sum->origin = vector_add(sum->origin, vector_scale(joint->origin, weight));
    blend->weight += weight;
}

static bool add_influence(const GltfSkin *skin, const GltfInfluence *influence, Blend *blends,
                          uint32_t vertex_count, Error *error) {
    Buffer joint_list = {0}, weight_list = {0};
    bool sound = gltf_attribute_read(&influence->joints, vertex_count, 4, &joint_list, error) &&
                 gltf_attribute_read(&influence->weights, vertex_count, 4, &weight_list, error);
    const double *joints = joint_list.data, *weights = weight_list.data;
    for (size_t i = 0; sound && joints && i < BUFFER_COUNT(weight_list, double); i++) {
        // Writers put anything in the place of a joint that has no weight.
        if (weights[i] == 0) continue;
        if (scalar_is_index(joints[i], skin->joint_count))
            add_joint(&blends[i / 4], &skin->joints[(size_t)joints[i]], weights[i]);
        else
            sound = FAIL(error, "it has a joint out of range: %.10g, with %u joints in its skin",
                         joints[i], skin->joint_count);
    }
    buffer_free(&joint_list);
    buffer_free(&weight_list);
    return sound;
}

// Weights should add up to 1, but rounding leaves them a little off, so each sum is divided by its
// weight. A vertex without any weight stays where it is stored.
static Transform mean_of(const Blend *blend) {
    if (blend->weight == 0) return IDENTITY_TRANSFORM;
    Blend mean = {0};
    add_joint(&mean, &blend->sum, 1 / blend->weight);
    return mean.sum;
}

static void move_vertices(const Blend *blends, uint32_t vertex_count, RawMesh *raw) {
    Vector *positions = raw->positions.data, *normals = raw->normals.data;
    RawTangent *tangents = raw->tangents.data;
    size_t mirrored = 0;
    for (size_t i = 0; i < vertex_count; i++) {
        const Transform transform = mean_of(&blends[i]);
        const Transform for_normals = transform_for_normals(&transform);
        positions[i] = transform_point(&transform, positions[i]);
        if (normals) normals[i] = transform_direction(&for_normals, normals[i]);
        if (tangents)
            tangents[i].direction = transform_direction(&transform, tangents[i].direction);
        mirrored += transform_determinant(&transform) < 0;
    }
    // A mirrored skeleton keeps its fronts, as a mirrored node does.
    if (mirrored > vertex_count / 2) raw_mesh_reverse(raw);
}

bool gltf_skin_apply(const GltfSkin *skin, RawMesh *raw, Error *error) {
    const uint32_t vertex_count = (uint32_t)BUFFER_COUNT(raw->positions, Vector);
    Blend *blends = memory_zeroed(vertex_count, sizeof *blends);
    bool sound = true;
    for (size_t i = 0; sound && i < skin->influence_count; i++)
        sound = add_influence(skin, &skin->influences[i], blends, vertex_count, error);
    if (sound) move_vertices(blends, vertex_count, raw);
    free(blends);
    return sound;
}
