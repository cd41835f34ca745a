// Decodes UTF-8, UTF-16 and Windows-1252 itself, and leaves other encodings to iconv.
#include "base/text.h"

#include "base/input.h"
#include "base/memory.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK_SIZE = 1 << 20, MAX_LINE = 256 << 20 };

void text_append_character(Buffer *out, uint32_t code) {
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    uint8_t *bytes = buffer_extend(out, tail + 1);
    bytes[0] = (uint8_t)(leads[tail] | code >> (6 * tail));
    for (unsigned i = 1; i <= tail; i++)
        bytes[i] = (uint8_t)(0x80 | (code >> (6 * (tail - i)) & 0x3F));
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t unlike_latin1[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? unlike_latin1[byte - 0x80] : byte;
}

uint32_t text_next_character(const char **cursor, const char *end) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)(*cursor)++;
    const uint8_t lead = bytes[0];
    const int tail = lead >= 0xF8 ? 0 : lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : lead >= 0xC0;
    if (!tail || end - *cursor < tail) return from_windows_1252(lead);
    uint32_t code = lead & (0x3FU >> tail);
    for (int i = 1; i <= tail; i++) {
        if ((bytes[i] & 0xC0) != 0x80) return from_windows_1252(lead);
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < smallest[tail] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return from_windows_1252(lead);
    *cursor += tail;
    return code;
}

void text_append_utf8(Buffer *out, const char *text, size_t size) {
    for (const char *end = text + size; text < end;)
        text_append_character(out, text_next_character(&text, end));
}

bool text_is_utf8(const char *text, size_t size) {
    for (const char *end = text + size; text < end;) {
        const char *start = text;
        if (text_next_character(&text, end) >= 0x80 && text == start + 1) return false;
    }
    return true;
}

bool text_append_decoded(Buffer *out, const char *text, size_t size, const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) return false;
    const size_t most = 4 * size + 8;
    size_t room = most;
    // iconv's input is not const.
    char *copy = memory_copy(text, size, 1), *from = copy, *to = buffer_extend(out, most);
    // The second call flushes a letter that iconv held back in case an accent followed.
    const bool whole = iconv(converter, &from, &size, &to, &room) != (size_t)-1 &&
                       iconv(converter, NULL, NULL, &to, &room) != (size_t)-1;
    out->size -= room;
    iconv_close(converter);
    free(copy);
    return whole;
}

bool text_open(TextReader *reader, const char *path, uint64_t limit, Error *error) {
    *reader = (TextReader){
        .path = path, .allowance = limit, .descriptor = input_open(path, limit, error)};
    if (reader->descriptor < 0) return false;
    // A small file should not pay for a large buffer. Reads stay even, for the sake of UTF-16.
    const size_t size = input_size(reader->descriptor);
    reader->small = size < BLOCK_SIZE / 2;
    reader->read_size = reader->small ? (size | 4095) + 1 : BLOCK_SIZE;
    return true;
}

void text_close(TextReader *reader) {
    close(reader->descriptor);
    buffer_free(&reader->rest);
}

// Returns the length of the byte-order mark. Unmarked UTF-16 shows by its zero bytes.
static size_t detect_encoding(TextReader *reader, const uint8_t *bytes, size_t size) {
    if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) return 3;
    if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0)) {
        reader->encoding = bytes[0] == 0xFF ? TEXT_UTF16_LE : TEXT_UTF16_BE;
        return 2;
    }
    if (size >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        reader->encoding = TEXT_UTF16_LE;
    if (size >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3])
        reader->encoding = TEXT_UTF16_BE;
    return 0;
}

static void append_utf16(TextReader *reader, Buffer *out, const uint8_t *bytes, size_t size) {
    const size_t high = reader->encoding == TEXT_UTF16_LE;
    for (size_t i = 0; i + 1 < size; i += 2) {
        uint32_t code = (uint32_t)bytes[i + high] << 8 | bytes[i + 1 - high];
        const uint32_t pending = reader->high_surrogate;
        reader->high_surrogate = code >= 0xD800 && code < 0xDC00 ? code : 0;
        if (reader->high_surrogate) continue;
        if (code >= 0xDC00 && code < 0xE000)
            code = pending ? 0x10000 + ((pending - 0xD800) << 10) + (code - 0xDC00) : 0xFFFD;
        text_append_character(out, code);
    }
}

static bool read_more(TextReader *reader, Buffer *block, Error *error) {
    buffer_reserve(block, reader->read_size + 2);
    uint8_t *fresh = (uint8_t *)block->data + block->size;
    const int64_t count = input_read(reader->descriptor, fresh, reader->read_size);
    if (count < 0) return FAIL(error, "cannot read %s: %s", reader->path, strerror(errno));
    if ((uint64_t)count > reader->allowance)
        return FAIL(error, "%s is past the size limit for this kind of file", reader->path);
    reader->allowance -= (uint64_t)count;
    reader->finished = (size_t)count < reader->read_size;
    const size_t mark = reader->started ? 0 : detect_encoding(reader, fresh, (size_t)count);
    const size_t size = (size_t)count - mark;
    reader->started = true;
    if (reader->encoding == TEXT_BYTES) {
        if (mark) memmove(fresh, fresh + mark, size);
        block->size += size;
    } else {
        uint8_t *units = memory_copy(fresh + mark, size, 1);
        append_utf16(reader, block, units, size);
        free(units);
    }
    return true;
}

// The offset after the last line end at or past `from` that surely ends a statement, or 0.
static size_t last_break(const char *text, size_t from, size_t size) {
    for (size_t at = size; at > from; at--) {
        // A CR at the very end may be half of a CRLF.
        if (text[at - 1] != '\n' && (text[at - 1] != '\r' || at == size || text[at] == '\n'))
            continue;
        size_t last = at - 1;
        if (text[last] == '\n' && last && text[last - 1] == '\r') last--;
        while (last && (text[last - 1] == ' ' || text[last - 1] == '\t')) last--;
        if (!last || text[last - 1] != '\\') return at;
    }
    return 0;
}

bool text_read(TextReader *reader, Buffer *block, Error *error) {
    block->size = 0;
    buffer_append(block, reader->rest.data, reader->rest.size);
    reader->rest.size = 0;
    while (!reader->finished) {
        const size_t searched = block->size;
        if (searched > MAX_LINE)
            return FAIL(error, "%s has a line past the limit of %d MiB; is it text at all?",
                        reader->path, MAX_LINE >> 20);
        if (!read_more(reader, block, error)) return false;
        const size_t cut = reader->finished ? 0 : last_break(block->data, searched, block->size);
        if (!cut) continue;
        buffer_append(&reader->rest, (const char *)block->data + cut, block->size - cut);
        block->size = cut;
        buffer_text(block);
        return true;
    }
    if (block->size && ((const char *)block->data)[block->size - 1] != '\n')
        buffer_append(block, "\n", 1);
    buffer_text(block);
    return true;
}
