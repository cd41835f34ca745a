// Reads text files in blocks of whole lines, and converts other encodings to UTF-8.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdint.h>

typedef enum { TEXT_BYTES, TEXT_UTF16_LE, TEXT_UTF16_BE } TextEncoding;

// Streams a text file in blocks of whole lines, without its byte-order mark and with UTF-16
// decoded.
typedef struct {
    const char *path;
    int descriptor;
    TextEncoding encoding;
    bool started, finished;
    bool small; // the whole file fits the first block
    size_t read_size;
    uint32_t high_surrogate;
    uint64_t allowance; // bytes still allowed; some files hold more than their size says
    Buffer rest;        // read, but after the last line that was handed out
} TextReader;

bool text_open(TextReader *reader, const char *path, uint64_t limit, Error *error);
// Replaces `block` with the next lines, never cut at a line continued with a backslash. The block
// ends in a line end and then a NUL that is not counted. It is empty at the end of the file.
bool text_read(TextReader *reader, Buffer *block, Error *error);
void text_close(TextReader *reader);

// Appends text as UTF-8. Bytes that are not UTF-8 already are read as Windows-1252.
void text_append_utf8(Buffer *out, const char *text, size_t size);
bool text_is_utf8(const char *text, size_t size);
// Appends text that is in one of iconv's encodings as UTF-8. Returns false, with part of it
// appended, if the text is not in that encoding or the system lacks it.
bool text_append_decoded(Buffer *out, const char *text, size_t size, const char *encoding);
void text_append_character(Buffer *out, uint32_t code);
// Decodes one character and advances. A byte that is not UTF-8 is read as Windows-1252.
uint32_t text_next_character(const char **cursor, const char *end);
