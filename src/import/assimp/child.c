#include "import/assimp/child.h"

#include "base/input.h"
#include "base/text.h"
#include "import/assimp/library.h"
#include "import/assimp/materials.h"
#include "import/assimp/parts.h"
#include "import/assimp/wire.h"

#include <endian.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { GLB_LENGTH_AT = 8, GLB_JSON_LENGTH_AT = 12, GLB_JSON_AT = 20, BLOCK = 1 << 16 };

static void append_input(Buffer *buffer) {
    for (int64_t count = 1; count > 0; buffer->size += count > 0 ? (size_t)count : 0) {
        buffer_reserve(buffer, BLOCK);
        count = input_read(STDIN_FILENO, (char *)buffer->data + buffer->size, BLOCK);
    }
}

static void store_length(Buffer *file, size_t at, size_t length) {
    const uint32_t stored = htole32((uint32_t)length);
    memcpy((char *)file->data + at, &stored, sizeof stored);
}

static bool replace_json_chunk(Buffer *file, Error *error) {
    const char *bytes = file->data;
    uint32_t stored = 0;
    if (file->size >= GLB_JSON_AT) memcpy(&stored, bytes + GLB_JSON_LENGTH_AT, sizeof stored);
    const size_t rest = (GLB_JSON_AT + (size_t)le32toh(stored) + 3) / 4 * 4;
    if (rest > file->size + 3 || file->size < GLB_JSON_AT) return FAIL(error, "it is cut short");
    Buffer made = {0};
    buffer_append(&made, bytes, GLB_JSON_AT);
    append_input(&made);
    while (made.size % 4) *BUFFER_PUSH(made, char) = ' ';
    store_length(&made, GLB_JSON_LENGTH_AT, made.size - GLB_JSON_AT);
    if (rest < file->size) buffer_append(&made, bytes + rest, file->size - rest);
    store_length(&made, GLB_LENGTH_AT, made.size);
    buffer_free(file);
    *file = made;
    return true;
}

// PowerShell's redirection writes UTF-16. A binary STL that starts alike holds zeros.
static void decode_utf16(Buffer *contents) {
    const char *bytes = buffer_text(contents);
    if (strncmp(bytes, "\xFF\xFE", 2) != 0 && strncmp(bytes, "\xFE\xFF", 2) != 0) return;
    Buffer text = {0};
    if (text_append_decoded(&text, bytes, contents->size, "UTF-16") &&
        strlen(buffer_text(&text)) == text.size) {
        buffer_free(contents);
        *contents = text;
    } else {
        buffer_free(&text);
    }
}

static bool read_source(ModelSource *source, const char *path, Error *error) {
    static const char mark[] = "\xEF\xBB\xBF";
    const size_t mark_size = sizeof mark - 1;
    Buffer *contents = &source->contents;
    if (source->format == FORMAT_GLTF) {
        append_input(contents);
        return true;
    }
    if (!input_read_all(path, UINT32_MAX, contents, error)) return false;
    if (source->format == FORMAT_GLB) return replace_json_chunk(contents, error);
    decode_utf16(contents);
    char *text = buffer_text(contents);
    if (strncmp(text, mark, mark_size) == 0) {
        contents->size -= mark_size;
        memmove(text, text + mark_size, contents->size + 1);
    }
    return (source->format == FORMAT_PLY ? ply_inspect : stl_inspect)(source, error);
}

static bool send_model(ModelSource *source, const char *path, char *const *files, Error *error) {
    if (!read_source(source, path, error)) return false;
    const struct aiScene *scene = assimp_import(source, files, error);
    buffer_free(&source->contents);
    if (!scene || !parts_send(scene, source, error)) return false;
    materials_send(scene);
    return true;
}

_Noreturn void assimp_child_run(int count, char *const *arguments) {
    static const char *const formats[FORMAT_COUNT] = {
        [FORMAT_PLY] = "ply", [FORMAT_STL] = "stl", [FORMAT_GLTF] = "gltf", [FORMAT_GLB] = "glb"};
    if (count < 2 || count % 2) _exit(2);
    ModelSource source = {0};
    while (strcmp(formats[source.format], arguments[0]) != 0)
        if (++source.format == FORMAT_COUNT) _exit(2);
    Error error;
    const bool sent = send_model(&source, arguments[1], arguments + 2, &error);
    wire_write_text(sent ? RECORD_END : RECORD_FAULT, sent ? "" : error.message);
    _exit(fflush(stdout) != 0);
}
