// A glTF accessor, which describes an array of numbers or vectors in a buffer, and its decoder.
#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "import/mesh/scalar.h"

// The `size` bytes that an array may use. The decoder checks that its elements fit in them.
typedef struct {
    const uint8_t *bytes;
    size_t size;
    uint32_t stride;         // from one element to the next, or 0 if there are no gaps
    uint32_t component_type; // glTF's code, such as 5126 for floats
} GltfArray;

typedef struct {
    const char *name;      // for messages; NULL if there is no such accessor
    uint32_t count, width; // how many elements there are, and how many components each has
    bool normalized;       // whole numbers stand for fractions of their type's largest value
    GltfArray values;      // without bytes, every value is zero
    // A sparse accessor then replaces some of the elements.
    uint32_t sparse_count;
    GltfArray sparse_indices, sparse_values;
} GltfAccessor;

// Fills an empty buffer with doubles: the first `width` components of each element.
bool gltf_accessor_read(const GltfAccessor *accessor, uint32_t width, Buffer *numbers,
                        Error *error);
// As gltf_accessor_read, for an accessor that must have an element for each vertex. It leaves the
// buffer empty if there is no such accessor.
bool gltf_attribute_read(const GltfAccessor *accessor, uint32_t vertex_count, uint32_t width,
                         Buffer *numbers, Error *error);
