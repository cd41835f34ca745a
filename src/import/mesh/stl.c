// Reads an STL file, as text or binary, into a mesh for each solid. The file's normals are ignored.
#include "import/mesh/mesh_file.h"
#include "import/mesh/scalar.h"

#include <string.h>
#include <strings.h>

// A binary file has a title and a count. Each facet then has a normal, three vertices and a colour.
enum { TITLE_BYTES = 80, HEADER_BYTES = 84, FACET_BYTES = 50, VERTICES_AT = 12, COLOR_AT = 48 };
enum { LONGEST_NAME = 200 };

// A place in the text. The current word runs from `word` to `at`.
typedef struct {
    const char *word, *at;
    uint64_t line;
} Words;

static bool next_word(Words *words) {
    for (; is_white_space(*words->at); words->at++) words->line += *words->at == '\n';
    words->word = words->at;
    while (*words->at && !is_white_space(*words->at)) words->at++;
    return words->at > words->word;
}

static bool word_is(const Words *words, const char *keyword) {
    const size_t size = (size_t)(words->at - words->word);
    return size == strlen(keyword) && strncasecmp(words->word, keyword, size) == 0;
}

// Skips the normal, which may be any rubbish, such as "-1.#IND".
static bool read_facet(Words *words, RawMesh *solid) {
    int corners = 0;
    while (next_word(words) && !word_is(words, "facet")) {
        if (word_is(words, "endfacet")) return corners == 3;
        if (!word_is(words, "vertex")) continue;
        for (int axis = 0; axis < 3; axis++)
            if (!next_word(words) ||
                !mesh_file_number(words->word, BUFFER_PUSH(solid->positions, double)))
                return false;
        corners++;
    }
    return false;
}

// A solid's name is the rest of the line, or what precedes the first facet if the whole file is on
// one line. Its spaces become underscores.
static void read_name(Words *words, char name[LONGEST_NAME + 1]) {
    const char *start = NULL;
    for (Words ahead = *words; next_word(&ahead); *words = ahead) {
        if (memchr(words->at, '\r', (size_t)(ahead.at - words->at)) || ahead.line != words->line)
            break;
        Words after = ahead;
        if (word_is(&ahead, "facet") && next_word(&after) && word_is(&after, "normal")) break;
        if (!start) start = ahead.word;
    }
    size_t size = 0;
    for (; start && start + size < words->at && size < LONGEST_NAME; size++)
        name[size] = (char)(is_white_space(start[size]) ? '_' : start[size]);
    name[size] = '\0';
}

// Each three positions are a triangle. A solid without any is left out.
static bool add_solid(MeshFile *model, const char *name, RawMesh *solid, Error *error) {
    const size_t count = BUFFER_COUNT(solid->positions, Vector);
    if (!count) return true;
    for (size_t i = 0; i < count; i++) *BUFFER_PUSH(solid->indices, uint32_t) = (uint32_t)i;
    Mesh *mesh = raw_mesh_finish(solid, &IDENTITY_TRANSFORM, DEFAULT_CREASE, error);
    if (mesh) mesh_file_add_part(model, name, mesh, NULL);
    return mesh != NULL;
}

static bool holds_facet(const char *at, const char *end) {
    for (; at < end; at++)
        if (strncasecmp(at, "facet", strlen("facet")) == 0) return true;
    return false;
}

static bool read_text(Words words, const char *end, RawMesh *solid, MeshFile *model, Error *error) {
    char name[LONGEST_NAME + 1] = "";
    size_t facet_count = 0;
    bool in_solid = false;
    while (next_word(&words)) {
        if (!in_solid && word_is(&words, "solid")) {
            read_name(&words, name);
            in_solid = true;
        } else if (in_solid && (word_is(&words, "endsolid") || word_is(&words, "end"))) {
            if (!add_solid(model, name, solid, error)) return false;
            read_name(&words, name);
            in_solid = false;
        } else if (in_solid && word_is(&words, "facet") && read_facet(&words, solid)) {
            if (!raw_mesh_check_size(0, ++facet_count, error)) return false;
        } else if (*words.at || !in_solid) {
            return FAIL(error, "line %ju: expected %s", (uintmax_t)words.line,
                        in_solid ? "a facet with three vertices of three numbers" : "'solid'");
        }
    }
    // A zero byte ends the text. What follows is mostly padding, but must not be part of the model.
    if (holds_facet(words.at, end))
        return FAIL(error, "line %ju: a zero byte lies among its facets", (uintmax_t)words.line);
    return !in_solid || FAIL(error, "it is cut short: there is no 'endsolid'");
}

static unsigned color_bits(const uint8_t *bytes, size_t facet) {
    return (unsigned)scalar_bits(bytes + HEADER_BYTES + facet * FACET_BYTES + COLOR_AT, 2,
                                 ENDIAN_LITTLE);
}

// A facet's colour has five bits for each channel, and a flag in bit 15. There are two conventions:
// - VisCAM and SolidView put blue in the low bits, and set the flag if the colour is to be used.
// - Materialise Magics puts "COLOR=" and four bytes of RGBA in the title. Red is in the low bits,
//   and a facet whose flag is set takes the title's colour.
static void read_colors(const uint8_t *bytes, size_t count, Buffer *colors) {
    enum { FLAG = 0x8000, FULL = 31, KEY_BYTES = 6 };
    const uint8_t *key = memmem(bytes, TITLE_BYTES - 3, "COLOR=", KEY_BYTES);
    unsigned bits_in_use = 0;
    for (size_t i = 0; i < count; i++) bits_in_use |= color_bits(bytes, i);
    if (!key && !(bits_in_use & FLAG)) return;
    for (size_t i = 0; i < count; i++) {
        const unsigned bits = color_bits(bytes, i);
        // Where every facet has zero, the writer gave the facets no colours. They are not black.
        const bool has_own = key ? bits_in_use && !(bits & FLAG) : bits & FLAG;
        double rgb[3] = {0.6, 0.6, 0.6};
        for (unsigned channel = 0; channel < 3; channel++) {
            if (has_own)
                rgb[channel] = (bits >> 5 * (key ? channel : 2 - channel) & FULL) / (double)FULL;
            else if (key)
                rgb[channel] = key[KEY_BYTES + channel] / (double)UINT8_MAX;
        }
        for (int corner = 0; corner < 3; corner++) buffer_append(colors, rgb, sizeof rgb);
    }
}

static bool read_binary(Buffer *contents, uint64_t count, RawMesh *solid, MeshFile *model,
                        Error *error) {
    const uint8_t *bytes = contents->data;
    const uint64_t size = HEADER_BYTES + count * FACET_BYTES;
    if (contents->size < HEADER_BYTES) return FAIL(error, "it is too short to be an STL model");
    // Some exporters pad the file, but a further facet means that the count is wrong.
    bool fits = size <= contents->size;
    if (size + FACET_BYTES <= contents->size)
        for (uint64_t i = size; fits && i < contents->size; i++) fits = !bytes[i];
    if (!fits)
        return FAIL(error, "it is %s: its header counts %ju triangles, but it holds %zu",
                    size > contents->size ? "cut short, or no STL model" : "damaged",
                    (uintmax_t)count, (contents->size - HEADER_BYTES) / FACET_BYTES);
    double *coordinates = buffer_extend(&solid->positions, (size_t)count * sizeof(Vector[3]));
    for (size_t facet = 0; facet < count; facet++) {
        const uint8_t *vertices = bytes + HEADER_BYTES + facet * FACET_BYTES + VERTICES_AT;
        for (size_t i = 0; i < 9; i++)
            *coordinates++ = scalar_read(vertices + 4 * i, SCALAR_FLOAT32, ENDIAN_LITTLE);
    }
    read_colors(bytes, (size_t)count, &solid->colors);
    buffer_free(contents);
    return add_solid(model, "", solid, error);
}

// A binary file may start with "solid" too, but then its size fits its count of facets, or the
// count or the first facet holds a zero byte.
static bool is_text(const char *bytes, size_t size, uint64_t count) {
    Words words = {.at = bytes};
    const size_t length = strlen(bytes);
    return size != HEADER_BYTES + count * FACET_BYTES &&
           (length == size || length > HEADER_BYTES + FACET_BYTES) && next_word(&words) &&
           word_is(&words, "solid");
}

bool stl_read(Buffer *contents, MeshFile *model, Error *error) {
    const char *bytes = mesh_file_text(contents);
    const uint64_t count =
        contents->size < HEADER_BYTES
            ? 0
            : scalar_bits((const uint8_t *)bytes + TITLE_BYTES, 4, ENDIAN_LITTLE);
    RawMesh solid = {0};
    const Words words = {.at = bytes, .line = 1};
    const bool read = is_text(bytes, contents->size, count)
                          ? read_text(words, bytes + contents->size, &solid, model, error)
                          : read_binary(contents, count, &solid, model, error);
    raw_mesh_free(&solid);
    return read && (model->parts.size || FAIL(error, "it has no triangles"));
}
