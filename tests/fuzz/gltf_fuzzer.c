// libFuzzer's way into the C side of glTF. An input starts with the settings of a primitive's
// accessors, and the rest is its buffer. The result must be a sound mesh, or a message.
#include "import/gltf/base64.h"
#include "import/gltf/primitive.h"
#include "mesh_check.h"

enum { SETTINGS_BYTES = 144 };

typedef struct {
    const uint8_t *settings, *buffer;
    size_t buffer_size;
} Input;

// Mostly small, but the largest bytes stand for the largest numbers, where sums would overflow.
static uint32_t take(Input *input) {
    const uint8_t byte = *input->settings++;
    return byte < 250 ? byte : UINT32_MAX - (255U - byte);
}

static GltfArray take_array(Input *input) {
    const size_t start = take(input) % (input->buffer_size + 1);
    const uint32_t stride = take(input), component_type = 5120 + take(input) % 8;
    return (GltfArray){input->buffer + start, input->buffer_size - start, stride, component_type};
}

static GltfAccessor take_accessor(Input *input, bool required) {
    const uint32_t flags = take(input);
    GltfAccessor accessor = {.name = required || flags & 1 ? "values" : NULL,
                             .normalized = flags & 2};
    accessor.count = take(input);
    accessor.width = take(input) % 6;
    accessor.values = take_array(input);
    if (flags & 4) accessor.values = (GltfArray){0};
    accessor.sparse_count = take(input);
    accessor.sparse_indices = take_array(input);
    accessor.sparse_values = take_array(input);
    return accessor;
}

static Transform take_transform(Input *input) {
    static const double numbers[] = {1, 0, -1, 0.5, 1e-200, 1e14, 1e300, NAN};
    double m[4];
    for (size_t i = 0; i < COUNT_OF(m); i++) m[i] = numbers[take(input) % COUNT_OF(numbers)];
    return (Transform){{m[0], 0, 0}, {0, m[1], 0}, {0, 0, m[2]}, {m[3], 0, 0}};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Buffer decoded = {0};
    if (base64_decode((const char *)data, size, &decoded) && decoded.size > size * 3 / 4) abort();
    buffer_free(&decoded);
    if (size < SETTINGS_BYTES) return 0;

    Input input = {data, data + SETTINGS_BYTES, size - SETTINGS_BYTES};
    GltfPrimitive primitive = {.mode = (GltfMode)(GLTF_TRIANGLES + take(&input) % 3)};
    primitive.transform = take_transform(&input);
    primitive.uv_transforms[0] = primitive.uv_transforms[1] = take_transform(&input);
    for (size_t i = 0; i < GLTF_ATTRIBUTES; i++)
        primitive.attributes[i] = take_accessor(&input, i == GLTF_POSITIONS);
    GltfTarget target = {.weight = 0.5};
    const size_t moved = take(&input) % GLTF_ATTRIBUTES;
    target.attributes[moved] = take_accessor(&input, false);
    primitive.targets = &target;
    primitive.target_count = 1;
    GltfInfluence influence = {.joints = take_accessor(&input, false)};
    influence.weights = take_accessor(&input, true);
    const Transform joints[] = {take_transform(&input), IDENTITY_TRANSFORM};
    primitive.skin =
        (GltfSkin){&influence, influence.joints.name != NULL, joints, COUNT_OF(joints)};
    primitive.indices = take_accessor(&input, false);
    Error error = {""};
    Mesh *mesh = gltf_primitive_mesh(&primitive, &error);
    if (mesh) check_mesh(mesh);
    if (!mesh && !*error.message) abort();
    mesh_release(mesh);
    return 0;
}
