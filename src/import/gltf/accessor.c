// Decodes a glTF accessor of any component type, which may be strided, normalised or sparse.
#include "import/gltf/accessor.h"

#include "base/memory.h"

#include <string.h>

// An array whose elements are known to lie within its bytes.
typedef struct {
    const uint8_t *bytes;
    size_t stride;
    ScalarType type;
    double divisor; // what normalises a component, or 1
} CheckedArray;

static bool check_array(const GltfAccessor *accessor, const GltfArray *array, uint32_t count,
                        uint32_t width, CheckedArray *checked, Error *error) {
    static const struct {
        uint32_t code;
        ScalarType type;
        double largest;
    } types[] = {{5120, SCALAR_INT8, INT8_MAX},     {5121, SCALAR_UINT8, UINT8_MAX},
                 {5122, SCALAR_INT16, INT16_MAX},   {5123, SCALAR_UINT16, UINT16_MAX},
                 {5125, SCALAR_UINT32, UINT32_MAX}, {5126, SCALAR_FLOAT32, 1}};
    size_t found = 0;
    while (types[found].code != array->component_type)
        if (++found == COUNT_OF(types))
            return FAIL(error, "%s have the unknown componentType %u", accessor->name,
                        array->component_type);
    const size_t element_size = width * scalar_size(types[found].type);
    const size_t stride = array->stride ? array->stride : element_size;
    if (stride < element_size)
        return FAIL(error, "%s overlap: each has %zu bytes, but byteStride is %zu", accessor->name,
                    element_size, stride);
    if (count && (array->size < element_size || (array->size - element_size) / stride < count - 1))
        return FAIL(error, "%s run past their data", accessor->name);
    *checked = (CheckedArray){array->bytes, stride, types[found].type,
                              accessor->normalized ? types[found].largest : 1};
    return true;
}

static inline void read_element(const CheckedArray *array, size_t index, uint32_t width,
                                double *numbers) {
    const uint8_t *bytes = array->bytes + index * array->stride;
    for (uint32_t i = 0; i < width; i++, bytes += scalar_size(array->type)) {
        numbers[i] = scalar_read(bytes, array->type, ENDIAN_LITTLE);
        // A signed type has one more negative value than positive, and that too stands for -1.
        if (array->divisor != 1)
            numbers[i] = numbers[i] < -array->divisor ? -1 : numbers[i] / array->divisor;
    }
}

static bool apply_sparse(const GltfAccessor *accessor, uint32_t width, double *numbers,
                         Error *error) {
    const uint32_t count = accessor->sparse_count;
    CheckedArray indices = {0}, values = {0};
    if (count > accessor->count)
        return FAIL(error, "%s have more sparse elements than elements", accessor->name);
    if (!check_array(accessor, &accessor->sparse_indices, count, 1, &indices, error) ||
        !check_array(accessor, &accessor->sparse_values, count, accessor->width, &values, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        const double index =
            scalar_read(indices.bytes + i * indices.stride, indices.type, ENDIAN_LITTLE);
        if (!scalar_is_index(index, accessor->count))
            return FAIL(error, "%s have a sparse index out of range", accessor->name);
        read_element(&values, i, width, numbers + (size_t)index * width);
    }
    return true;
}

bool gltf_accessor_read(const GltfAccessor *accessor, uint32_t width, Buffer *numbers,
                        Error *error) {
    if (accessor->width < width || accessor->width > 16)
        return FAIL(error, "%s need %u components each, but have %u", accessor->name, width,
                    accessor->width);
    CheckedArray values = {0};
    if (accessor->values.bytes &&
        !check_array(accessor, &accessor->values, accessor->count, accessor->width, &values, error))
        return false;
    double *first = buffer_extend(numbers, (size_t)accessor->count * width * sizeof *first);
    if (!values.bytes) memset(first, 0, numbers->size);
    for (size_t i = 0; values.bytes && i < accessor->count; i++)
        read_element(&values, i, width, first + i * width);
    return !accessor->sparse_count || apply_sparse(accessor, width, first, error);
}

bool gltf_attribute_read(const GltfAccessor *accessor, uint32_t vertex_count, uint32_t width,
                         Buffer *numbers, Error *error) {
    if (!accessor->name) return true;
    if (accessor->count != vertex_count)
        return FAIL(error, "its attributes differ in length: it has %u positions but %u %s",
                    vertex_count, accessor->count, accessor->name);
    return gltf_accessor_read(accessor, width, numbers, error);
}
