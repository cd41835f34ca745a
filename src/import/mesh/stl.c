#include "import/assimp/source.h"
#include "import/assimp/wire.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { TITLE_BYTES = 80, HEADER_BYTES = 84, FACET_BYTES = 50, LONGEST_NAME = 200 };

typedef struct {
    const char *at;
    uint64_t line;
    Span word;
} Words;

static bool next_word(Words *words) {
    for (; isspace((unsigned char)*words->at); words->at++) words->line += *words->at == '\n';
    const char *start = words->at;
    while (*words->at && !isspace((unsigned char)*words->at)) words->at++;
    words->word = (Span){start, (size_t)(words->at - start)};
    return words->word.size > 0;
}

static bool word_is(const Words *words, const char *keyword) {
    return words->word.size == strlen(keyword) &&
           strncasecmp(words->word.bytes, keyword, words->word.size) == 0;
}

static bool read_vertex(Words *words, ModelSource *source) {
    double xyz[3];
    for (size_t i = 0; i < 3; i++) {
        char *end = NULL;
        if (!next_word(words)) return false;
        xyz[i] = strtod(words->word.bytes, &end);
        if (end != words->at) return false;
    }
    *BUFFER_PUSH(source->positions, Vector) = (Vector){xyz[0], xyz[1], xyz[2]};
    return true;
}

// Skips the normal, which may be any rubbish, such as "-1.#IND".
static bool read_facet(Words *words, ModelSource *source) {
    int corners = 0;
    while (next_word(words) && !word_is(words, "facet")) {
        if (word_is(words, "endfacet")) return corners == 3;
        if (!word_is(words, "vertex")) continue;
        if (!read_vertex(words, source)) return false;
        corners++;
    }
    return false;
}

// A solid's name: the rest of the line, unless the whole file is on one.
static Span read_name(Words *words) {
    Span name = {words->at, 0};
    for (Words ahead = *words; next_word(&ahead); *words = ahead) {
        if (memchr(words->at, '\r', (size_t)(ahead.at - words->at)) || ahead.line != words->line)
            break;
        Words after = ahead;
        if (word_is(&ahead, "facet") && next_word(&after) && word_is(&after, "normal")) break;
        if (!name.size) name.bytes = ahead.word.bytes;
        name.size = (size_t)(ahead.at - name.bytes);
    }
    return name;
}

// assimp gets the solids and their facets in the one spelling that it reads, without the numbers.
static bool read_text(Words words, ModelSource *source, Buffer *outline, Error *error) {
    static const char facet[] = "facet normal 0 0 0 vertex 0 0 0 vertex 0 0 0 vertex 0 0 0\n";
    bool open = false;
    while (next_word(&words)) {
        if (!open && word_is(&words, "solid")) {
            const Span name = read_name(&words);
            size_t size = name.size < LONGEST_NAME ? name.size : LONGEST_NAME;
            buffer_printf(outline, "solid ");
            for (const char *c = name.bytes; size--; c++)
                *BUFFER_PUSH(*outline, char) = isspace((unsigned char)*c) ? '_' : *c;
            buffer_printf(outline, "\n");
            open = true;
        } else if (open && (word_is(&words, "endsolid") || word_is(&words, "end"))) {
            read_name(&words);
            buffer_printf(outline, "endsolid\n");
            open = false;
        } else if (open && word_is(&words, "facet") && read_facet(&words, source)) {
            buffer_append(outline, facet, sizeof facet - 1);
            source->face_count++;
        } else if (*words.at || !open) {
            return FAIL(error, "line %ju: expected %s", (uintmax_t)words.line,
                        open ? "a facet with three vertices of three numbers" : "'solid'");
        }
    }
    return !open || FAIL(error, "it is cut short: there is no 'endsolid'");
}

bool stl_inspect(ModelSource *source, Error *error) {
    Buffer *contents = &source->contents;
    const char *bytes = contents->data;
    uint64_t count = 0;
    for (size_t i = HEADER_BYTES; contents->size >= HEADER_BYTES && i > TITLE_BYTES; i--)
        count = count << 8 | (uint8_t)bytes[i - 1];
    const uint64_t size = HEADER_BYTES + count * FACET_BYTES;

    // A binary file may start with "solid" too, but its count or its numbers hold a zero byte.
    Words words = {.at = bytes, .line = 1}, first = words;
    const size_t length = strlen(bytes);
    const bool text = strspn(bytes, " \t\r\n") < length &&
                      (length == contents->size || length > HEADER_BYTES + FACET_BYTES);
    if (size != contents->size && text && next_word(&first) && word_is(&first, "solid")) {
        Buffer outline = {0};
        const bool read = read_text(words, source, &outline, error);
        buffer_free(contents);
        *contents = outline;
        return read && (source->face_count || FAIL(error, "it has no triangles"));
    }
    if (contents->size < HEADER_BYTES) return FAIL(error, "it is too short to be an STL model");
    // Some exporters pad the file, but a further facet means that the count is wrong.
    bool fits = size <= contents->size;
    if (size + FACET_BYTES <= contents->size)
        for (uint64_t i = size; fits && i < contents->size; i++) fits = !bytes[i];
    if (!fits)
        return FAIL(error, "it is %s: its header counts %ju triangles, but it holds %zu",
                    size > contents->size ? "cut short, or no STL model" : "damaged",
                    (uintmax_t)count, (contents->size - HEADER_BYTES) / FACET_BYTES);
    contents->size = (size_t)size;
    source->face_count = count;
    // Magics marks a facet's own colour by a clear bit, which assimp takes the other way round.
    source->misread_colors = memmem(bytes, TITLE_BYTES, "COLOR=", strlen("COLOR=")) != NULL;
    return count || FAIL(error, "it has no triangles");
}
