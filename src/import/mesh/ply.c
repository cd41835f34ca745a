#include "base/memory.h"
#include "import/assimp/source.h"
#include "import/assimp/wire.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *alias;
    size_t size;
    enum { SIGNED, UNSIGNED, REAL } kind;
} Type;

static const Type types[] = {
    {"char", "int8", 1, SIGNED},   {"uchar", "uint8", 1, UNSIGNED},
    {"short", "int16", 2, SIGNED}, {"ushort", "uint16", 2, UNSIGNED},
    {"int", "int32", 4, SIGNED},   {"uint", "uint32", 4, UNSIGNED},
    {"float", "float32", 4, REAL}, {"double", "float64", 8, REAL},
};

typedef enum { USE_X, USE_Y, USE_Z, USE_INDICES, USE_CORNER_UVS, USE_OTHER, USE_NONE } Use;
typedef enum { UNSTATED, TEXT, LITTLE, BIG } Encoding;
enum { WORD = 64, MAX_ELEMENTS = 64, MAX_PROPERTIES = 256, SMALLEST_FACE = 4 };

typedef struct {
    const Type *type, *length_type; // the second only in a list
    Use use;
    char name[WORD];
} Property;

typedef struct {
    char name[WORD];
    uint64_t count;
    size_t property_count;
    Property properties[MAX_PROPERTIES];
} Element;

typedef struct {
    const char *at, *end;
    Encoding encoding;
    Element elements[MAX_ELEMENTS];
    size_t element_count, texture_count;
    uint64_t vertex_count;
    ModelSource *source;
    Buffer header, body; // for assimp: the vertices and faces alone, in binary
} Reader;

static bool same(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

static const Type *type_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (same(name, types[i].name) || same(name, types[i].alias)) return &types[i];
    return NULL;
}

static Use use_of(const char *element, const char *name, bool list) {
    if (same(element, "vertex") && !list)
        return name[0] >= 'x' && name[0] <= 'z' && !name[1] ? (Use)(name[0] - 'x') : USE_OTHER;
    if (!same(element, "face") || !list) return USE_NONE;
    if (same(name, "vertex_indices") || same(name, "vertex_index")) return USE_INDICES;
    return same(name, "texcoord") ? USE_CORNER_UVS : USE_NONE;
}

static bool add_property(Reader *reader, char words[][WORD]) {
    if (!reader->element_count) return false;
    Element *element = &reader->elements[reader->element_count - 1];
    if (element->property_count == MAX_PROPERTIES) return false;
    const bool list = same(words[1], "list");
    char *name = words[list ? 4 : 2];
    for (char *letter = name; *letter; letter++) *letter = (char)tolower((unsigned char)*letter);
    Property *property = &element->properties[element->property_count++];
    *property = (Property){.type = type_named(words[list ? 3 : 1]),
                           .length_type = list ? type_named(words[2]) : NULL,
                           .use = use_of(element->name, name, list)};
    const char *prefix = "diffuse_";
    if (strncmp(name, prefix, strlen(prefix)) == 0) name += strlen(prefix);
    snprintf(property->name, WORD, "%s", name);
    if (same(element->name, "face") && same(name, "red"))
        wire_write_text(RECORD_OMISSION, "the colours of faces");
    return *name && property->type && (!list || property->length_type);
}

static bool add_element(Reader *reader, char words[][WORD]) {
    if (reader->element_count == MAX_ELEMENTS || !isdigit((unsigned char)words[2][0])) return false;
    Element *element = &reader->elements[reader->element_count++];
    memcpy(element->name, words[1], WORD);
    element->count = strtoull(words[2], NULL, 10);
    if (same(words[1], "vertex")) reader->vertex_count = element->count;
    if (same(words[1], "face")) reader->source->face_count = element->count;
    if (element->count && same(words[1], "edge"))
        wire_write_text(RECORD_OMISSION, "points and lines");
    if (element->count && same(words[1], "material"))
        wire_write_text(RECORD_OMISSION, "its materials");
    return true;
}

static Encoding encoding_named(const char *name) {
    if (same(name, "binary_little_endian")) return LITTLE;
    if (same(name, "binary_big_endian")) return BIG;
    return same(name, "ascii") ? TEXT : UNSTATED;
}

static void send_texture(Reader *reader, const char *file) {
    const Span key = {"TextureFile", strlen("TextureFile")};
    if (reader->texture_count++)
        wire_write_text(RECORD_OMISSION, "every texture but the first");
    else
        wire_write((Record){.kind = RECORD_PROPERTY, .name = key, .body = {file, strlen(file)}});
}

static bool read_header(Reader *reader, Error *error) {
    const size_t first_length = strcspn(reader->at, "\r\n");
    const bool crlf = strncmp(reader->at + first_length, "\r\n", 2) == 0;
    for (size_t number = 1; reader->at < reader->end; number++) {
        char line[1024], words[5][WORD] = {{0}};
        const size_t length = strcspn(reader->at, "\r\n");
        snprintf(line, sizeof line, "%.*s", (int)(length % sizeof line), reader->at);
        reader->at += length + (crlf && strncmp(reader->at + length, "\r\n", 2) == 0);
        reader->at += reader->at < reader->end;
        int rest = 0;
        sscanf(line, "%63s %63s %n%63s %63s %63s", words[0], words[1], &rest, words[2], words[3],
               words[4]);
        if (same(words[0], "end_header"))
            return reader->encoding || FAIL(error, "its header names no known format");
        if (same(words[0], "format")) reader->encoding = encoding_named(words[1]);
        if (same(words[0], "comment") && same(words[1], "TextureFile") && *words[2])
            send_texture(reader, line + rest);
        if ((same(words[0], "element") && !add_element(reader, words)) ||
            (same(words[0], "property") && !add_property(reader, words)))
            return FAIL(error, "line %zu: this %s is malformed", number, words[0]);
    }
    return FAIL(error, "it is cut short: there is no 'end_header'");
}

static bool read_value(Reader *reader, const Type *type, double *value) {
    if (reader->encoding == TEXT) {
        char *end = NULL;
        *value = strtod(reader->at, &end);
        const bool read = end != reader->at && (!*end || isspace((unsigned char)*end));
        reader->at = read ? end : reader->at + strspn(reader->at, " \t\r\n");
        return read;
    }
    if ((size_t)(reader->end - reader->at) < type->size) {
        reader->at = reader->end;
        return false;
    }
    union {
        uint64_t bits;
        double real;
    } wide = {0};
    for (size_t i = 0; i < type->size; i++)
        wide.bits =
            wide.bits << 8 | (uint8_t)reader->at[reader->encoding == BIG ? i : type->size - 1 - i];
    reader->at += type->size;
    const union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)wide.bits};
    *value = type->kind != REAL ? (double)wide.bits : type->size == 4 ? narrow.real : wide.real;
    if (type->kind == SIGNED && *value >= ldexp(0.5, 8 * (int)type->size))
        *value -= ldexp(1, 8 * (int)type->size);
    return true;
}

// Colours in whole numbers count up to their type's largest; wider types hold bytes in practice.
static double range_of(const Property *property) {
    const char *name = property->name;
    const bool color = same(name, "red") || same(name, "green") || same(name, "blue") ||
                       same(name, "r") || same(name, "g") || same(name, "b");
    if (!color || property->type->kind == REAL) return 1;
    return property->type->size == 2 && property->type->kind == UNSIGNED ? UINT16_MAX : UINT8_MAX;
}

static bool is_index(double value, double count) {
    return value >= 0 && value < count && value == floor(value);
}

// Returns what is wrong, or NULL.
static const char *read_property(Reader *reader, const Property *property, double range,
                                 double *xyz) {
    static const char no_number[] = "holds something that is not a number";
    double length = 1, value = 0;
    if (property->length_type && !read_value(reader, property->length_type, &length))
        return no_number;
    if (!is_index(length, UINT32_MAX)) return "has a list of an impossible length";
    if (property->use == USE_INDICES) *BUFFER_PUSH(reader->body, uint32_t) = (uint32_t)length;
    for (uint32_t i = 0; i < (uint32_t)length; i++) {
        if (!read_value(reader, property->type, &value)) return no_number;
        if (property->use == USE_INDICES) {
            if (!is_index(value, (double)reader->vertex_count)) return "has an index out of range";
            *BUFFER_PUSH(reader->body, uint32_t) = (uint32_t)value;
        } else if (property->use == USE_CORNER_UVS) {
            *BUFFER_PUSH(reader->source->corner_uvs, float) = (float)value;
        } else if (property->use != USE_NONE) {
            if (property->use <= USE_Z) xyz[property->use] = value;
            *BUFFER_PUSH(reader->body, float) = (float)(value / range);
        }
    }
    return NULL;
}

static void declare(const Element *element, Buffer *header) {
    if (!same(element->name, "vertex") && !same(element->name, "face")) return;
    buffer_printf(header, "element %s %ju\n", element->name, (uintmax_t)element->count);
    for (size_t i = 0; i < element->property_count; i++) {
        const Property *property = &element->properties[i];
        if (property->use == USE_INDICES)
            buffer_printf(header, "property list uint uint vertex_indices\n");
        else if (property->use <= USE_Z || property->use == USE_OTHER)
            buffer_printf(header, "property float %s\n", property->name);
    }
}

static bool read_element(Reader *reader, const Element *element, Error *error) {
    const bool vertices = same(element->name, "vertex");
    double ranges[MAX_PROPERTIES] = {0};
    for (size_t p = 0; p < element->property_count; p++)
        ranges[p] = range_of(&element->properties[p]);
    declare(element, &reader->header);
    for (uint64_t i = 0; element->property_count && i < element->count; i++) {
        double xyz[3] = {0, 0, 0};
        for (size_t p = 0; p < element->property_count; p++) {
            const char *fault = read_property(reader, &element->properties[p], ranges[p], xyz);
            if (!fault) continue;
            if (reader->at == reader->end && strstr(fault, "number")) fault = "is cut short";
            return FAIL(error, "%s %ju of %ju %s", element->name, (uintmax_t)i + 1,
                        (uintmax_t)element->count, fault);
        }
        if (vertices)
            *BUFFER_PUSH(reader->source->positions, Vector) = (Vector){xyz[0], xyz[1], xyz[2]};
        // Some writers put more on a line than they declare.
        if (reader->encoding == TEXT) reader->at += strcspn(reader->at, "\r\n");
    }
    return true;
}

// Whether a further record follows, rather than padding or a last newline.
static bool holds_more(const Reader *reader) {
    const char *at = reader->at;
    if (reader->encoding == TEXT) return isdigit((unsigned char)at[strspn(at, " \t\r\n")]);
    while (at < reader->end && (!*at || isspace((unsigned char)*at))) at++;
    return at < reader->end && reader->end - reader->at >= SMALLEST_FACE;
}

static bool read_body(Reader *reader, Error *error) {
    for (size_t i = 0; i < reader->element_count; i++)
        if (same(reader->elements[i].name, "tristrips") && reader->elements[i].count)
            return FAIL(error, "it holds triangle strips, which assimp misreads");
    if (!reader->source->face_count)
        return FAIL(error, "it has %ju points but no faces, and a point cloud is not drawn",
                    (uintmax_t)reader->vertex_count);
    for (size_t i = 0; i < reader->element_count; i++)
        if (!read_element(reader, &reader->elements[i], error)) return false;
    return !holds_more(reader) || FAIL(error, "it holds more than its header counts");
}

bool ply_inspect(ModelSource *source, Error *error) {
    Reader *reader = memory_zeroed(1, sizeof *reader);
    reader->at = source->contents.data;
    reader->end = reader->at + source->contents.size;
    reader->source = source;
    buffer_printf(&reader->header, "ply\nformat binary_%s_endian 1.0\n",
                  __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "big" : "little");
    const bool read = read_header(reader, error) && read_body(reader, error);
    buffer_free(&source->contents);
    source->contents = reader->header;
    buffer_printf(&source->contents, "end_header\n");
    if (read && reader->body.size) {
        // assimp may take a first byte that is a line end for part of the header. The lowest bits
        // of a coordinate can go, since the precise ones are used.
        char *first = reader->body.data;
        if (same(reader->elements[0].name, "vertex") && strchr("\n\r\f", *first) && *first)
            *first = '\v';
        buffer_append(&source->contents, reader->body.data, reader->body.size);
    }
    buffer_free(&reader->body);
    free(reader);
    return read;
}
