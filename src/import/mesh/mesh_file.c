// What the PLY and STL readers share: text encodings, numbers in text, and the list of parts.
#include "import/mesh/mesh_file.h"

#include "base/text.h"
#include "import/obj/number.h"

#include <stdlib.h>
#include <string.h>

// PowerShell's redirection writes UTF-16. A binary STL may start with the same two bytes, but then
// it decodes to text with a NUL in it, and is left as it is.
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

const char *mesh_file_text(Buffer *contents) {
    static const char mark[] = "\xEF\xBB\xBF";
    const size_t mark_size = sizeof mark - 1;
    decode_utf16(contents);
    char *text = buffer_text(contents);
    if (strncmp(text, mark, mark_size) == 0) {
        contents->size -= mark_size;
        memmove(text, text + mark_size, contents->size + 1);
    }
    return text;
}

const char *mesh_file_number(const char *text, double *value) {
    const char *end = parse_number(text, value);
    if (end && (!*end || is_white_space(*end))) return end;
    // strtod is slower, but it also knows "nan", "inf" and hexadecimal.
    char *other_end = NULL;
    *value = strtod(text, &other_end);
    return other_end != text && (!*other_end || is_white_space(*other_end)) ? other_end : NULL;
}

void mesh_file_add_part(MeshFile *model, const char *name, Mesh *mesh, const char *texture) {
    *BUFFER_PUSH(model->parts, MeshFilePart) = (MeshFilePart){memory_string(name), mesh, texture};
}

void mesh_file_omit(MeshFile *model, const char *what) {
    *BUFFER_PUSH(model->omissions, const char *) = what;
}

void mesh_file_free(MeshFile *model) {
    const MeshFilePart *parts = model->parts.data;
    for (size_t i = 0; i < BUFFER_COUNT(model->parts, MeshFilePart); i++) {
        free(parts[i].name);
        mesh_release(parts[i].mesh);
    }
    buffer_free(&model->parts);
    buffer_free(&model->omissions);
    for (size_t i = 0; i < BUFFER_COUNT(model->textures, char *); i++)
        free(((char **)model->textures.data)[i]);
    buffer_free(&model->textures);
}
