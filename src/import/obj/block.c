// Parses one block of lines of an OBJ file.
#include "import/obj/block.h"

#include "base/text.h"
#include "geometry/mesh.h"
#include "geometry/triangulate.h"
#include "import/obj/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_QUOTED = 40, MAX_NUMBERS = 8 };

typedef struct {
    ObjBlock *block;
    const uint32_t *totals;
    uint32_t line;
    Buffer scratch;
    Intern skipped;
    bool noted_zero_index;
} Parser;

static const char *const list_names[OBJ_LISTS] = {"vertex", "texture coordinate", "normal"};

static inline bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static inline bool ends_statement(char c) {
    return is_line_end(c) || c == '#';
}

static inline const char *past_line_end(const char *at) {
    return at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1);
}

// Where the next line starts, if `at` is a backslash that continues this one.
static const char *continuation(const char *at) {
    if (*at != '\\') return NULL;
    for (at++; *at == ' ' || *at == '\t';) at++;
    return is_line_end(*at) && *past_line_end(at) ? past_line_end(at) : NULL;
}

// Spaces that come from web pages, joined files and DOS: no-break space, byte-order mark, Ctrl-Z.
static size_t unusual_space(const char *at) {
    if (strncmp(at, "\xC2\xA0", 2) == 0) return 2;
    if (strncmp(at, "\xEF\xBB\xBF", 3) == 0) return 3;
    return *at == '\f' || *at == '\v' || *at == '\x1A' || *at == '\xA0';
}

static const char *skip_unusual_space(Parser *parser, const char *at) {
    for (;;) {
        const char *next_line = continuation(at);
        if (next_line) {
            parser->line++;
            at = next_line;
        } else if (*at == ' ' || *at == '\t' || (*at == '\\' && is_line_end(at[1]))) {
            at++;
        } else if (unusual_space(at)) {
            at += unusual_space(at);
        } else {
            return at;
        }
    }
}

static inline const char *skip_space(Parser *parser, const char *at) {
    at += *at == ' ';
    if ((*at >= '-' && *at <= '9') || *at == '\n' || *at >= 'a') return at;
    return skip_unusual_space(parser, at);
}

static inline bool ends_word(const char *at) {
    return *at == ' ' || ends_statement(*at) || *at == '\t' || *at == '\\' || unusual_space(at);
}

// The word at `at`, fit to print.
static const char *quote(Parser *parser, const char *at) {
    char word[MAX_QUOTED];
    size_t size = 0;
    for (; size < MAX_QUOTED && !is_line_end(at[size]) && (!size || !ends_word(at + size)); size++)
        word[size] = (char)((unsigned char)at[size] < ' ' || at[size] == 0x7F ? '?' : at[size]);
    parser->scratch.size = 0;
    text_append_utf8(&parser->scratch, word, size);
    return buffer_text(&parser->scratch);
}

bool obj_block_fail(ObjBlock *block, uint32_t line, const Error *cause) {
    if (!block->error) {
        block->error = memory_copy(cause, 1, sizeof *cause);
        block->error_line = line;
    }
    return false;
}

// Records the failure and evaluates to NULL, which is how every parsing function gives up.
#define REJECT(parser, ...)                                                                        \
    __extension__({                                                                                \
        Error cause;                                                                               \
        error_set(&cause, __VA_ARGS__);                                                            \
        obj_block_fail((parser)->block, (parser)->line, &cause);                                   \
        (const char *)NULL;                                                                        \
    })

static void add_event(Parser *parser, ObjEventKind kind, uint32_t line, const char *text,
                      size_t size) {
    ObjBlock *block = parser->block;
    *BUFFER_PUSH(block->events, ObjEvent) =
        (ObjEvent){kind, line, block->face_count, intern_add(&block->texts, text, size)};
}

static void note_once(Parser *parser, ObjEventKind kind, bool *noted) {
    if (!*noted) add_event(parser, kind, parser->line, "", 0);
    *noted = true;
}

// The ways C libraries print what is not a number: nan, -inf, -nan(ind), 1.#QNAN, -1.#IND00.
static const char *past_not_a_number(const char *at) {
    at += *at == '-' || *at == '+';
    if (strncasecmp(at, "nan", 3) != 0 && strncasecmp(at, "inf", 3) != 0 &&
        strncmp(at, "1.#", 3) != 0)
        return NULL;
    for (at += 3; !ends_word(at);) at++;
    return at;
}

__attribute__((noinline)) static const char *read_odd_number(Parser *parser, const char *at,
                                                             ObjList list, double *value) {
    const char *end = past_not_a_number(at);
    if (end) {
        *value = list == OBJ_UV ? 0 : NAN;
        if (list != OBJ_POSITION || parser->block->repairs != OBJ_NO_REPAIRS) return end;
        return REJECT(parser, "a vertex coordinate is '%s', which is not a finite number",
                      quote(parser, at));
    }
    end = parse_number(at, value);
    if (end && *end == ',') end++;
    if (!end || !ends_word(end)) return REJECT(parser, "'%s' is not a number", quote(parser, at));
    if (list == OBJ_NORMAL || fabs(*value) <= MESH_MAX_COORDINATE) return end;
    return REJECT(parser, "%s is past the limit of 1e15 for a coordinate", quote(parser, at));
}

static inline const char *read_numbers(Parser *parser, const char *at, ObjList list,
                                       double values[MAX_NUMBERS], unsigned *count) {
    unsigned found = 0;
    for (at = skip_space(parser, at); !ends_statement(*at); at = skip_space(parser, at)) {
        double value = 0;
        const char *end = parse_number(at, &value);
        if (!end || (*end != ' ' && !is_line_end(*end)) || fabs(value) > MESH_MAX_COORDINATE)
            end = read_odd_number(parser, at, list, &value);
        if (!end) return NULL;
        if (found < MAX_NUMBERS) values[found++] = value;
        at = end;
    }
    const unsigned needed = list == OBJ_UV ? 1 : 3;
    if (found < needed)
        return REJECT(parser, "a %s needs %s, but this one has %u", list_names[list],
                      needed == 1 ? "a number or two" : "three numbers", found);
    *count = found;
    return at;
}

static void add_color(ObjBlock *block, const double *rgb) {
    // Vertices before this one that had no colour are marked, to become white.
    while (BUFFER_COUNT(block->colors, float[3]) < block->counts[OBJ_POSITION])
        vector_store((Vector){NAN, NAN, NAN}, buffer_extend(&block->colors, sizeof(float[3])));
    vector_store((Vector){rgb[0], rgb[1], rgb[2]}, buffer_extend(&block->colors, sizeof(float[3])));
}

static const char *read_entry(Parser *parser, const char *at, ObjList list) {
    ObjBlock *block = parser->block;
    double values[MAX_NUMBERS] = {0};
    unsigned count = 0;
    at = read_numbers(parser, at, list, values, &count);
    if (!at) return NULL;
    const Vector v = {values[0], values[1], values[2]};
    if (list == OBJ_POSITION) {
        *BUFFER_PUSH(block->positions, Vector) = v;
        if (isnan(v.x + v.y + v.z))
            note_once(parser, OBJ_LOST_POSITION, &block->has_lost_positions);
        else
            block->bounds = box_including(block->bounds, v);
        if (count >= 6) add_color(block, values + 3);
    } else if (list == OBJ_UV) {
        float *uv = buffer_extend(&block->uvs, sizeof(float[2]));
        uv[0] = (float)v.x;
        uv[1] = (float)v.y;
    } else {
        const double length = vector_length(v);
        vector_store(length > 0 && length < INFINITY ? vector_scale(v, 1 / length) : (Vector){0},
                     buffer_extend(&block->normals, sizeof(float[3])));
    }
    block->counts[list]++;
    return at;
}

__attribute__((cold)) static const char *check_index(Parser *parser, const char *end, ObjList list,
                                                     int64_t index, const char *corner) {
    const ObjBlock *block = parser->block;
    const char *name = list_names[list];
    // The caller has subtracted one from the index, which has already turned 0 into NO_INDEX.
    if (index == 0 && list != OBJ_POSITION && block->repairs != OBJ_NO_REPAIRS && end[-2] == '/') {
        note_once(parser, OBJ_ZERO_INDEX, &parser->noted_zero_index);
        return end;
    }
    if (index == 0)
        return REJECT(parser, "%s index 0 in '%s' is out of range: indices start at 1", name,
                      quote(parser, corner));
    if (llabs(index) >= OBJ_INDEX_CEILING)
        return REJECT(parser, "the %s index in '%s' is out of range", name, quote(parser, corner));
    const uint32_t before = block->starts[list] + block->counts[list];
    // Indices into a list that the file lacks are dropped, so they cannot be the bad index that
    // this second pass is looking for.
    if (parser->totals && !parser->totals[list] && list != OBJ_POSITION &&
        block->repairs != OBJ_NO_REPAIRS)
        return end;
    if (parser->totals && index > parser->totals[list])
        return REJECT(parser, "%s index %ld is out of range: the file has %u", name, (long)index,
                      parser->totals[list]);
    if (parser->totals && -index > before)
        return REJECT(parser, "%s index %ld is out of range: %u come before this line", name,
                      (long)index, before);
    return end;
}

static const char *reject_corner(Parser *parser, const char *corner) {
    return REJECT(parser, "'%s' is not a face corner (v, v/t, v//n or v/t/n, in whole numbers)",
                  quote(parser, corner));
}

static inline const char *read_index(Parser *parser, const char *at, ObjList list, uint32_t *out,
                                     const char *corner) {
    const bool backward = *at == '-';
    if (backward || *at == '+') at++;
    const char *first = at;
    uint64_t value = 0;
    for (; is_digit(*at); at++) value = value * 10 + (uint64_t)(*at - '0');
    if (at == first) return reject_corner(parser, corner);
    if (at - first > 18) value = OBJ_INDEX_CEILING;
    *out = backward ? OBJ_BACKWARD + parser->block->counts[list] - (uint32_t)value
                    : (uint32_t)value - 1;
    if (value - 1 < OBJ_INDEX_CEILING - 1 && !parser->totals) return at;
    return check_index(parser, at, list, backward ? -(int64_t)value : (int64_t)value, corner);
}

static inline const char *read_corner(Parser *parser, const char *start, Corner *corner) {
    corner->uv = corner->normal = NO_INDEX;
    const char *at = read_index(parser, start, OBJ_POSITION, &corner->position, start);
    if (at && *at == '/') {
        at++;
        if (is_digit(*at) || (*at != '/' && !ends_word(at)))
            at = read_index(parser, at, OBJ_UV, &corner->uv, start);
    }
    if (at && *at == '/') {
        at++;
        if (is_digit(*at) || !ends_word(at))
            at = read_index(parser, at, OBJ_NORMAL, &corner->normal, start);
    }
    return !at || ends_word(at) ? at : reject_corner(parser, start);
}

static void note_skipped(Parser *parser, ObjEventKind kind, const char *keyword) {
    const uint32_t known = parser->skipped.count;
    if (intern_add(&parser->skipped, keyword, strlen(keyword)) == known)
        add_event(parser, kind, parser->line, keyword, strlen(keyword));
}

static const char *read_face(Parser *parser, const char *at) {
    ObjBlock *block = parser->block;
    const uint32_t line = parser->line;
    uint32_t size = 0;
    for (at = skip_space(parser, at); !ends_statement(*at); at = skip_space(parser, at)) {
        if (++size > POLYGON_MAX_CORNERS)
            return REJECT(parser, "this face is past the limit of %d corners", POLYGON_MAX_CORNERS);
        at = read_corner(parser, at, BUFFER_PUSH(block->corners, Corner));
        if (!at) return NULL;
    }
    if (size < 3) {
        block->corners.size -= size * sizeof(Corner);
        note_skipped(parser, OBJ_SHORT_FACE, "f");
        return at;
    }
    if (!block->face_count) block->first_face_line = line;
    if (size > 3)
        *BUFFER_PUSH(block->faces, ObjPolygon) = (ObjPolygon){block->face_count, size, line};
    block->face_count++;
    block->triangle_estimate += size - 2;
    return at;
}

// In Shift-JIS, GBK and Big5, a character's second byte may be that of a backslash.
static bool ends_character(const char *word, const char *at) {
    return at > word && (unsigned char)at[-1] > 0x80 && !text_is_utf8(word, (size_t)(at - word));
}

// A name runs to the end of the line or to a comment, which "Material #25" does not have.
static const char *read_name(Parser *parser, const char *at, ObjEventKind kind) {
    const uint32_t line = parser->line;
    Buffer name = {0};
    for (at = skip_space(parser, at); !is_line_end(*at);) {
        const char *word = at;
        if (*at == '#' && !is_digit(at[1]) && (name.size || ends_word(at + 1))) break;
        while (*at != ' ' && *at != '\t' && !is_line_end(*at) &&
               (!continuation(at) || ends_character(word, at)))
            at++;
        if (name.size) buffer_append(&name, " ", 1);
        buffer_append(&name, word, (size_t)(at - word));
        at = skip_space(parser, at);
    }
    add_event(parser, kind, line, buffer_text(&name), name.size);
    buffer_free(&name);
    return at;
}

static bool starts_with_word(const char *at, const char *word) {
    const size_t length = strlen(word);
    return strncasecmp(at, word, length) == 0 && ends_word(at + length);
}

static bool is_of_mtl(const char *at) {
    static const char *const keywords[] = {
        "newmtl", "endmtl", "Ka", "Kd", "Ks",    "Ke",   "Ns",   "Ni",
        "d",      "Tr",     "Tf", "Pr", "illum", "bump", "norm", "interpolateMode"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (starts_with_word(at, keywords[i])) return true;
    return strncasecmp(at, "map_", 4) == 0;
}

static uint8_t hex_byte(const char *at) {
    const int high = is_digit(at[0]) ? at[0] - '0' : (at[0] | 0x20) - 'a' + 10;
    const int low = is_digit(at[1]) ? at[1] - '0' : (at[1] | 0x20) - 'a' + 10;
    return (uint8_t)(16 * high + low);
}

// ZBrush keeps vertex colours in comments, as runs of MMRRGGBB, where MM is a sculpting mask.
static const char *read_comment(Parser *parser, const char *at) {
    ObjBlock *block = parser->block;
    if (block->repairs != OBJ_ALL_REPAIRS || strncmp(at, "#MRGB", 5) != 0) return at;
    const char *digits = at + 5 + strspn(at + 5, " \t"), *end = digits;
    while (isxdigit((unsigned char)*end)) end++;
    if (end == digits || (end - digits) % 8) return at;
    *BUFFER_PUSH(block->paint_lines, ObjPaintLine) =
        (ObjPaintLine){parser->line, (uint32_t)((end - digits) / 8), block->counts[OBJ_POSITION]};
    for (; digits < end; digits += 8)
        for (size_t i = 2; i < 8; i += 2)
            *BUFFER_PUSH(block->paint, uint8_t) = hex_byte(digits + i);
    return end;
}

__attribute__((noinline)) static const char *read_rare_statement(Parser *parser, const char *at) {
    static const struct {
        const char *keyword;
        ObjEventKind kind;
    } named[] = {{"usemtl", OBJ_MATERIAL},
                 {"mtllib", OBJ_LIBRARY},
                 {"o", OBJ_OBJECT},
                 {"g", OBJ_GROUP},
                 {"s", OBJ_SMOOTHING}};
    if (*at == '#') return read_comment(parser, at);
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (starts_with_word(at, named[i].keyword))
            return read_name(parser, at + strlen(named[i].keyword), named[i].kind);
    if (parser->block->repairs != OBJ_NO_REPAIRS && is_of_mtl(at))
        return read_name(parser, at, OBJ_DEFINITION);
    // Some writers pad the end of a file with NULs.
    if (*at) note_skipped(parser, OBJ_SKIPPED, quote(parser, at));
    while (!ends_statement(*at)) at = skip_space(parser, at + 1);
    return at;
}

static const char *read_statement(Parser *parser, const char *at) {
    const int first = *at | 0x20;
    if (first == 'f' && ends_word(at + 1)) return read_face(parser, at + 1);
    if (first == 'v') {
        const int second = at[1] | 0x20;
        if (second == 't' && ends_word(at + 2)) return read_entry(parser, at + 2, OBJ_UV);
        if (second == 'n' && ends_word(at + 2)) return read_entry(parser, at + 2, OBJ_NORMAL);
        if (ends_word(at + 1)) return read_entry(parser, at + 1, OBJ_POSITION);
    }
    return is_line_end(*at) ? at : read_rare_statement(parser, at);
}

void obj_block_parse(ObjBlock *block, const char *text, size_t size, const uint32_t *totals) {
    Parser parser = {.block = block, .totals = totals};
    block->bounds = EMPTY_BOX;
    for (const char *at = text; at < text + size; parser.line++) {
        at = read_statement(&parser, skip_space(&parser, at));
        if (!at) break;
        while (!is_line_end(*at)) at++;
        at = past_line_end(at);
    }
    block->line_count = parser.line;
    buffer_free(&parser.scratch);
    intern_free(&parser.skipped);
}

void obj_block_free(ObjBlock *block) {
    buffer_free(&block->positions);
    buffer_free(&block->colors);
    buffer_free(&block->uvs);
    buffer_free(&block->normals);
    buffer_free(&block->corners);
    buffer_free(&block->faces);
    buffer_free(&block->events);
    buffer_free(&block->paint);
    buffer_free(&block->paint_lines);
    intern_free(&block->texts);
    free(block->error);
}
