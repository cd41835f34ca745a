// A growable array of bytes, which also serves as an array of any type and as a string builder.
#pragma once
#include <stddef.h>

// A zeroed Buffer is empty and ready for use.
typedef struct {
    void *data;
    size_t size, capacity;
} Buffer;

#define BUFFER_COUNT(buffer, Type) ((buffer).size / sizeof(Type))
#define BUFFER_PUSH(buffer, Type) ((Type *)buffer_extend(&(buffer), sizeof(Type)))

void buffer_reserve(Buffer *buffer, size_t more);
void buffer_append(Buffer *buffer, const void *bytes, size_t count);
// Leaves a NUL after the text, not counted in the size.
__attribute__((format(printf, 2, 3))) void buffer_printf(Buffer *buffer, const char *format, ...);
// The contents with a NUL after them, not counted in the size.
char *buffer_text(Buffer *buffer);
void buffer_free(Buffer *buffer);

// Adds `count` unset bytes and returns where they start.
static inline void *buffer_extend(Buffer *buffer, size_t count) {
    if (!buffer->data || buffer->capacity - buffer->size < count) buffer_reserve(buffer, count);
    buffer->size += count;
    return (char *)buffer->data + buffer->size - count;
}
