// The binary number types that PLY, STL and glTF store, and how to decode each.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    SCALAR_INT8,
    SCALAR_UINT8,
    SCALAR_INT16,
    SCALAR_UINT16,
    SCALAR_INT32,
    SCALAR_UINT32,
    SCALAR_FLOAT32,
    SCALAR_FLOAT64,
    SCALAR_TYPES,
} ScalarType;

typedef enum { ENDIAN_LITTLE, ENDIAN_BIG } Endian;

static inline size_t scalar_size(ScalarType type) {
    static const size_t sizes[SCALAR_TYPES] = {1, 1, 2, 2, 4, 4, 4, 8};
    return sizes[type];
}

static inline uint64_t scalar_bits(const uint8_t *bytes, size_t size, Endian endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | bytes[endian == ENDIAN_BIG ? i : size - 1 - i];
    return bits;
}

// A double holds every value of every type exactly. The bytes need not be aligned.
static inline double scalar_read(const void *bytes, ScalarType type, Endian endian) {
    union {
        uint32_t bits32;
        uint64_t bits64;
        float float32;
        double float64;
    } number;
    switch (type) {
    case SCALAR_INT8: return (int8_t)scalar_bits(bytes, 1, endian);
    case SCALAR_UINT8: return (uint8_t)scalar_bits(bytes, 1, endian);
    case SCALAR_INT16: return (int16_t)scalar_bits(bytes, 2, endian);
    case SCALAR_UINT16: return (uint16_t)scalar_bits(bytes, 2, endian);
    case SCALAR_INT32: return (int32_t)scalar_bits(bytes, 4, endian);
    case SCALAR_UINT32: return (uint32_t)scalar_bits(bytes, 4, endian);
    case SCALAR_FLOAT32:
        number.bits32 = (uint32_t)scalar_bits(bytes, 4, endian);
        return number.float32;
    default: number.bits64 = scalar_bits(bytes, 8, endian); return number.float64;
    }
}

// Whether the value is a whole number from 0 to count - 1. A NaN is not.
static inline bool scalar_is_index(double value, uint32_t count) {
    return value >= 0 && value < count && value == (uint32_t)value;
}
