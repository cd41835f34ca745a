// Reads a PLY file, as text or in either byte order.
#include "geometry/triangulate.h"
#include "import/mesh/ply_parts.h"
#include "import/mesh/scalar.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WORD = 64, SMALLEST_FACE_BYTES = 4 };

// What a property means. An attribute has its components in a row.
typedef enum {
    ROLE_X,
    ROLE_Y,
    ROLE_Z,
    ROLE_NX,
    ROLE_NY,
    ROLE_NZ,
    ROLE_RED,
    ROLE_GREEN,
    ROLE_BLUE,
    ROLE_U,
    ROLE_V,
    ROLE_IGNORED,
    ROLE_FACE_RED,
    ROLE_FACE_GREEN,
    ROLE_FACE_BLUE,
    ROLE_FACE_TEXTURE,
    ROLE_FACE_INDICES,
    ROLE_STRIP_INDICES,
    ROLE_CORNER_UVS,
    ROLES,
} Role;

typedef struct {
    ScalarType type, length_type; // only a list has a length
    bool is_list;
    Role role;
} Property;

typedef struct {
    char name[WORD];
    uint64_t count;
    Buffer properties; // Property
} Element;

typedef struct {
    const char *at, *end;
    enum { UNSTATED, TEXT, BINARY } encoding;
    Endian endian;
    Buffer elements; // Element
    bool has[ROLES];
    uint32_t vertex_count; // as the header states it
    bool has_faces;
    // The faces may come before the vertices, so they are cut into triangles only at the end.
    Buffer face_sizes, corners; // uint32_t
    Buffer corner_uvs;          // double[2]
    PlyFaces faces;
    RawMesh raw;
    MeshFile *model;
} Reader;

static bool same(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

static bool find_type(const char *name, ScalarType *type) {
    static const char *const names[SCALAR_TYPES][2] = {
        [SCALAR_INT8] = {"char", "int8"},        [SCALAR_UINT8] = {"uchar", "uint8"},
        [SCALAR_INT16] = {"short", "int16"},     [SCALAR_UINT16] = {"ushort", "uint16"},
        [SCALAR_INT32] = {"int", "int32"},       [SCALAR_UINT32] = {"uint", "uint32"},
        [SCALAR_FLOAT32] = {"float", "float32"}, [SCALAR_FLOAT64] = {"double", "float64"},
    };
    for (*type = 0; *type < SCALAR_TYPES; ++*type)
        if (same(name, names[*type][0]) || same(name, names[*type][1])) return true;
    return false;
}

static Role vertex_role(const char *name) {
    static const char *const names[ROLE_IGNORED][4] = {
        [ROLE_X] = {"x"},
        [ROLE_Y] = {"y"},
        [ROLE_Z] = {"z"},
        [ROLE_NX] = {"nx"},
        [ROLE_NY] = {"ny"},
        [ROLE_NZ] = {"nz"},
        [ROLE_RED] = {"red", "r", "diffuse_red"},
        [ROLE_GREEN] = {"green", "g", "diffuse_green"},
        [ROLE_BLUE] = {"blue", "b", "diffuse_blue"},
        [ROLE_U] = {"u", "s", "tx", "texture_u"},
        [ROLE_V] = {"v", "t", "ty", "texture_v"},
    };
    for (Role role = 0; role < ROLE_IGNORED; role++)
        for (size_t i = 0; i < COUNT_OF(names[role]) && names[role][i]; i++)
            if (same(name, names[role][i])) return role;
    return ROLE_IGNORED;
}

static bool is_vertex_color(Role role) {
    return role >= ROLE_RED && role <= ROLE_BLUE;
}

static Role face_role(const char *name) {
    if (same(name, "texnumber")) return ROLE_FACE_TEXTURE;
    const Role role = vertex_role(name);
    return is_vertex_color(role) ? ROLE_FACE_RED + (role - ROLE_RED) : ROLE_IGNORED;
}

static Role role_of(const char *element, const char *name, bool is_list) {
    if (!is_list && same(element, "face")) return face_role(name);
    if (!is_list) return same(element, "vertex") ? vertex_role(name) : ROLE_IGNORED;
    const bool indices = same(name, "vertex_indices") || same(name, "vertex_index");
    if (indices && same(element, "face")) return ROLE_FACE_INDICES;
    if (indices && same(element, "tristrips")) return ROLE_STRIP_INDICES;
    return same(element, "face") && same(name, "texcoord") ? ROLE_CORNER_UVS : ROLE_IGNORED;
}

// The words are "property TYPE NAME" or "property list LENGTH_TYPE TYPE NAME".
static bool add_property(Reader *reader, char words[][WORD]) {
    if (!reader->elements.size) return false;
    Element *element =
        (Element *)reader->elements.data + BUFFER_COUNT(reader->elements, Element) - 1;
    Property property = {.is_list = same(words[1], "list")};
    char *name = words[property.is_list ? 4 : 2];
    if (!*name || !find_type(words[property.is_list ? 3 : 1], &property.type) ||
        (property.is_list && !find_type(words[2], &property.length_type)))
        return false;
    for (char *letter = name; *letter; letter++) *letter = (char)tolower((unsigned char)*letter);
    property.role = role_of(element->name, name, property.is_list);
    // A second list of the same kind would draw each face twice.
    if (property.is_list && reader->has[property.role]) property.role = ROLE_IGNORED;
    reader->has[property.role] = true;
    *BUFFER_PUSH(element->properties, Property) = property;
    if (same(element->name, "face") && property.is_list && same(name, "color"))
        mesh_file_omit(reader->model, "the colours of faces' corners");
    return true;
}

// The words are "element NAME COUNT".
static bool add_element(Reader *reader, char words[][WORD]) {
    if (!isdigit((unsigned char)words[2][0])) return false;
    Element element = {.count = strtoull(words[2], NULL, 10)};
    memcpy(element.name, words[1], WORD);
    *BUFFER_PUSH(reader->elements, Element) = element;
    if (!element.count) return true;
    if (same(element.name, "edge")) mesh_file_omit(reader->model, "points and lines");
    if (same(element.name, "material")) mesh_file_omit(reader->model, "its materials");
    if (same(element.name, "face") && reader->has[ROLE_FACE_INDICES]) return false;
    reader->has_faces |= same(element.name, "face") || same(element.name, "tristrips");
    if (!same(element.name, "vertex")) return true;
    if (reader->vertex_count) return false;
    reader->vertex_count = element.count < UINT32_MAX ? (uint32_t)element.count : UINT32_MAX;
    return true;
}

static void set_format(Reader *reader, const char *name) {
    reader->endian = same(name, "binary_big_endian") ? ENDIAN_BIG : ENDIAN_LITTLE;
    if (reader->endian == ENDIAN_BIG || same(name, "binary_little_endian"))
        reader->encoding = BINARY;
    else
        reader->encoding = same(name, "ascii") ? TEXT : UNSTATED;
}

static bool read_header(Reader *reader, Error *error) {
    // A binary body may start with the byte of "\n". So "\r\n" is one line end, except in a
    // file whose lines end in a bare "\r".
    const char *first_end = reader->at + strcspn(reader->at, "\r\n");
    const bool bare_cr = first_end[0] == '\r' && first_end[1] != '\n';
    for (size_t number = 1; reader->at < reader->end; number++) {
        char line[1024] = "", words[5][WORD] = {{0}};
        const size_t length = strcspn(reader->at, "\r\n");
        memcpy(line, reader->at, length < sizeof line ? length : sizeof line - 1);
        reader->at += length + (!bare_cr && strncmp(reader->at + length, "\r\n", 2) == 0);
        reader->at += reader->at < reader->end;
        int third_word = 0;
        sscanf(line, "%63s %63s %n%63s %63s %63s", words[0], words[1], &third_word, words[2],
               words[3], words[4]);
        if (same(words[0], "end_header"))
            return reader->encoding || FAIL(error, "its header names no known format");
        if (same(words[0], "format")) set_format(reader, words[1]);
        if (same(words[0], "comment") && same(words[1], "TextureFile") && *words[2])
            *BUFFER_PUSH(reader->model->textures, char *) = memory_string(line + third_word);
        if ((same(words[0], "element") && !add_element(reader, words)) ||
            (same(words[0], "property") && !add_property(reader, words)))
            return FAIL(error, "line %zu: this %s is malformed", number, words[0]);
    }
    return FAIL(error, "it is cut short: there is no 'end_header'");
}

// This and the other functions that read the body return what is wrong, or NULL.
static inline const char *read_value(Reader *reader, ScalarType type, double *value) {
    if (reader->encoding == BINARY) {
        if ((size_t)(reader->end - reader->at) < scalar_size(type)) return "is cut short";
        *value = scalar_read(reader->at, type, reader->endian);
        reader->at += scalar_size(type);
        return NULL;
    }
    while (is_white_space(*reader->at)) reader->at++;
    if (reader->at == reader->end) return "is cut short";
    const char *end = mesh_file_number(reader->at, value);
    if (!end) return "holds something that is not a number";
    reader->at = end;
    return NULL;
}

// The last two vertices of a strip of triangles, and how many it has had.
typedef struct {
    uint32_t older, newer, length;
} Strip;

static void extend_strip(Reader *reader, Strip *strip, uint32_t vertex) {
    if (strip->length >= 2) {
        // Every other triangle is reversed, so that all are wound alike.
        const bool odd = strip->length % 2;
        const uint32_t triangle[3] = {odd ? strip->newer : strip->older,
                                      odd ? strip->older : strip->newer, vertex};
        buffer_append(&reader->corners, triangle, sizeof triangle);
        *BUFFER_PUSH(reader->face_sizes, uint32_t) = 3;
    }
    *strip = (Strip){strip->newer, vertex, strip->length + 1};
}

static const char *read_list(Reader *reader, const Property *property) {
    const Role role = property->role;
    double length = 0, value = 0;
    const char *fault = read_value(reader, property->length_type, &length);
    if (fault) return fault;
    if (!scalar_is_index(length, UINT32_MAX)) return "has a list of an impossible length";
    if (role == ROLE_FACE_INDICES) *BUFFER_PUSH(reader->face_sizes, uint32_t) = (uint32_t)length;
    Strip strip = {0};
    for (uint32_t i = 0; i < (uint32_t)length; i++) {
        fault = read_value(reader, property->type, &value);
        if (fault) return fault;
        if (role == ROLE_IGNORED) continue;
        if (role == ROLE_CORNER_UVS)
            *BUFFER_PUSH(reader->corner_uvs, double) = value;
        else if (role == ROLE_STRIP_INDICES && value == -1)
            strip.length = 0;
        else if (!scalar_is_index(value, reader->vertex_count))
            return "has an index out of range";
        else if (role == ROLE_STRIP_INDICES)
            extend_strip(reader, &strip, (uint32_t)value);
        else
            *BUFFER_PUSH(reader->corners, uint32_t) = (uint32_t)value;
    }
    return NULL;
}

// The value of a colour at full strength. In practice, whole numbers of other widths hold bytes.
static double full_color(ScalarType type) {
    if (type == SCALAR_FLOAT32 || type == SCALAR_FLOAT64) return 1;
    return type == SCALAR_UINT16 ? UINT16_MAX : UINT8_MAX;
}

static void add_vertex(Reader *reader, const double *values) {
    const bool *has = reader->has;
    RawMesh *raw = &reader->raw;
    buffer_append(&raw->positions, values + ROLE_X, sizeof(Vector));
    if (has[ROLE_NX] || has[ROLE_NY] || has[ROLE_NZ])
        buffer_append(&raw->normals, values + ROLE_NX, sizeof(Vector));
    if (has[ROLE_RED] || has[ROLE_GREEN] || has[ROLE_BLUE])
        buffer_append(&raw->colors, values + ROLE_RED, sizeof(double[3]));
    if (has[ROLE_U] || has[ROLE_V]) buffer_append(&raw->uvs, values + ROLE_U, sizeof(double[2]));
}

// Gives a record's values to the faces that it has added. A strip's record has none: they are 0.
static void describe_faces(Reader *reader, const double *values, size_t first) {
    const bool *has = reader->has;
    for (size_t i = first; i < BUFFER_COUNT(reader->face_sizes, uint32_t); i++) {
        if (has[ROLE_FACE_RED] || has[ROLE_FACE_GREEN] || has[ROLE_FACE_BLUE])
            buffer_append(&reader->faces.colors, values + ROLE_FACE_RED, sizeof(double[3]));
        if (has[ROLE_FACE_TEXTURE])
            *BUFFER_PUSH(reader->faces.textures, double) = values[ROLE_FACE_TEXTURE];
    }
}

static bool corner_uvs_fit(const Reader *reader) {
    return !reader->corner_uvs.size ||
           reader->corner_uvs.size == BUFFER_COUNT(reader->corners, uint32_t) * sizeof(double[2]);
}

static const char *read_record(Reader *reader, const Element *element, bool is_vertex) {
    const Property *properties = element->properties.data;
    const size_t first_face = BUFFER_COUNT(reader->face_sizes, uint32_t);
    double values[ROLES] = {0};
    for (size_t i = 0; i < BUFFER_COUNT(element->properties, Property); i++) {
        const Property *property = &properties[i];
        const Role role = property->role;
        const char *fault = property->is_list ? read_list(reader, property)
                                              : read_value(reader, property->type, &values[role]);
        if (fault) return fault;
        if (is_vertex_color(role) || (role >= ROLE_FACE_RED && role <= ROLE_FACE_BLUE))
            values[role] /= full_color(property->type);
    }
    if (is_vertex)
        add_vertex(reader, values);
    else
        describe_faces(reader, values, first_face);
    // Some writers put more on a line than they declare.
    if (reader->encoding == TEXT) reader->at += strcspn(reader->at, "\r\n");
    return corner_uvs_fit(reader) ? NULL : "does not have two texture coordinates for each corner";
}

static bool read_element(Reader *reader, const Element *element, Error *error) {
    const bool is_vertex = same(element->name, "vertex");
    for (uint64_t i = 0; element->properties.size && i < element->count; i++) {
        const char *fault = read_record(reader, element, is_vertex);
        if (fault)
            return FAIL(error, "%s %ju of %ju %s", element->name, (uintmax_t)i + 1,
                        (uintmax_t)element->count, fault);
        if (!raw_mesh_check_size(BUFFER_COUNT(reader->raw.positions, Vector),
                                 BUFFER_COUNT(reader->face_sizes, uint32_t), error))
            return false;
    }
    return true;
}

// Whether a further record follows, rather than padding or a last newline.
static bool holds_more(const Reader *reader) {
    const char *at = reader->at;
    if (reader->encoding == TEXT) return isdigit((unsigned char)at[strspn(at, " \t\r\n")]);
    while (at < reader->end && (!*at || is_white_space(*at))) at++;
    return at < reader->end && reader->end - reader->at >= SMALLEST_FACE_BYTES;
}

static bool read_body(Reader *reader, Error *error) {
    const Element *elements = reader->elements.data;
    const bool *has = reader->has;
    if (!reader->has_faces)
        return FAIL(error, "it has %u points but no faces, and a point cloud is not drawn",
                    reader->vertex_count);
    if (!has[ROLE_X] && !has[ROLE_Y] && !has[ROLE_Z])
        return FAIL(error, "its vertices have no properties x, y and z");
    if (!has[ROLE_FACE_INDICES] && !has[ROLE_STRIP_INDICES])
        return FAIL(error, "its faces have no list named vertex_indices");
    for (size_t i = 0; i < BUFFER_COUNT(reader->elements, Element); i++)
        if (!read_element(reader, &elements[i], error)) return false;
    if (BUFFER_COUNT(reader->raw.positions, Vector) != reader->vertex_count)
        return FAIL(error, "its vertices have no properties");
    return !holds_more(reader) || FAIL(error, "it holds more than its header counts");
}

// Puts the face's triangles in `triples`, as places among its corners. `points` is scratch space.
static bool triangulate_face(const Reader *reader, const uint32_t *corners, uint32_t size,
                             Buffer *points, Buffer *triples) {
    static const uint32_t whole[3] = {0, 1, 2};
    const Vector *positions = reader->raw.positions.data;
    points->size = triples->size = 0;
    if (size == 3) buffer_append(triples, whole, sizeof whole);
    if (size <= 3) return true;
    if (size > POLYGON_MAX_CORNERS) return false;
    for (uint32_t i = 0; i < size; i++) {
        // raw_mesh_finish refuses such a position, and names its vertex.
        if (!(vector_length(positions[corners[i]]) <= MESH_MAX_COORDINATE)) {
            buffer_append(triples, whole, sizeof whole);
            return true;
        }
        *BUFFER_PUSH(*points, Vector) = positions[corners[i]];
    }
    return triangulate(points->data, size, triples);
}

static bool make_triangles(Reader *reader, Error *error) {
    const uint32_t *sizes = reader->face_sizes.data, *corners = reader->corners.data;
    RawMesh *raw = &reader->raw;
    if (!corners) return FAIL(error, "it has no triangles");
    PlyFaces *faces = &reader->faces;
    const bool by_face = faces->colors.size || faces->textures.size;
    Buffer points = {0}, triples = {0};
    bool sound = true, has_lines = false;
    for (size_t face = 0, first = 0; sound && face < BUFFER_COUNT(reader->face_sizes, uint32_t);
         first += sizes[face++]) {
        has_lines |= sizes[face] < 3;
        sound = triangulate_face(reader, corners + first, sizes[face], &points, &triples)
                    ? raw_mesh_check_size(0, BUFFER_COUNT(raw->indices, uint32_t[3]), error)
                    : FAIL(error, "face %zu is too tangled to fill", face + 1);
        for (size_t i = 0; sound && i < BUFFER_COUNT(triples, uint32_t); i++) {
            const size_t corner = first + ((const uint32_t *)triples.data)[i];
            *BUFFER_PUSH(raw->indices, uint32_t) = corners[corner];
            if (reader->corner_uvs.size) *BUFFER_PUSH(raw->uv_indices, uint32_t) = (uint32_t)corner;
            if (by_face && i % 3 == 0) *BUFFER_PUSH(faces->of_triangle, uint32_t) = (uint32_t)face;
        }
    }
    buffer_free(&points);
    buffer_free(&triples);
    if (has_lines) mesh_file_omit(reader->model, "points and lines");
    if (!sound || raw->indices.size) return sound;
    return FAIL(error, "it has %s",
                has_lines ? "only points and lines, which are not drawn" : "no triangles");
}

// Some writers store colours from 0 to 255 as floats.
static void rescale_colors(const Buffer *list) {
    double *colors = list->data;
    bool are_bytes = false;
    for (size_t i = 0; i < BUFFER_COUNT(*list, double); i++)
        are_bytes |= colors[i] > 2 && colors[i] <= MESH_MAX_COORDINATE;
    for (size_t i = 0; are_bytes && i < BUFFER_COUNT(*list, double); i++) colors[i] /= UINT8_MAX;
}

bool ply_read(Buffer *contents, MeshFile *model, Error *error) {
    const char *text = mesh_file_text(contents);
    Reader reader = {.at = text, .end = text + contents->size, .model = model};
    bool read =
        read_header(&reader, error) && read_body(&reader, error) && make_triangles(&reader, error);
    buffer_free(contents);
    for (size_t i = 0; i < BUFFER_COUNT(reader.elements, Element); i++)
        buffer_free(&((Element *)reader.elements.data)[i].properties);
    buffer_free(&reader.elements);
    buffer_free(&reader.face_sizes);
    buffer_free(&reader.corners);
    if (reader.corner_uvs.size) {
        buffer_free(&reader.raw.uvs);
        reader.raw.uvs = reader.corner_uvs;
    }
    rescale_colors(&reader.raw.colors);
    rescale_colors(&reader.faces.colors);
    read = read && ply_add_parts(model, &reader.raw, &reader.faces, error);
    raw_mesh_free(&reader.raw);
    buffer_free(&reader.faces.colors);
    buffer_free(&reader.faces.textures);
    buffer_free(&reader.faces.of_triangle);
    return read;
}
