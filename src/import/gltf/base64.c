// Decodes base64 text into bytes.
#include "import/gltf/base64.h"

#include <stdint.h>
#include <string.h>

bool base64_decode(const char *text, size_t size, Buffer *bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    enum { SKIPPED = 64, STRAY };
    uint8_t values[UINT8_MAX + 1];
    memset(values, STRAY, sizeof values);
    for (uint8_t i = 0; digits[i]; i++) values[(uint8_t)digits[i]] = i;
    for (const char *c = "= \t\r\n"; *c; c++) values[(uint8_t)*c] = SKIPPED;

    buffer_reserve(bytes, size);
    uint8_t *const first = (uint8_t *)bytes->data + bytes->size, *next = first;
    uint32_t bits = 0, bit_count = 0;
    for (size_t i = 0; i < size; i++) {
        const uint8_t value = values[(uint8_t)text[i]];
        if (value == STRAY) return false;
        if (value == SKIPPED) continue;
        bits = bits << 6 | value;
        bit_count += 6;
        if (bit_count < 8) continue;
        bit_count -= 8;
        *next++ = (uint8_t)(bits >> bit_count);
    }
    bytes->size += (size_t)(next - first);
    return true;
}
