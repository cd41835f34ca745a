// Finds and reads the header of a Netpbm or PFM file.
#include "image/codec/netpbm/netpbm.h"

#include "base/buffer.h"
#include "image/codec/netpbm/raster.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_PREAMBLE = 4096 };

// How the text is encoded: the size of its byte-order mark, and the bytes in a character.
typedef struct {
    size_t mark, step;
    bool big_endian;
} Encoding;

static Encoding find_encoding(const char *bytes, size_t size) {
    if (size < 4) return (Encoding){0, 1, false};
    if (memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) return (Encoding){3, 1, false};
    if (memcmp(bytes, "\xFF\xFE", 2) == 0) return (Encoding){2, 2, false};
    if (memcmp(bytes, "\xFE\xFF", 2) == 0) return (Encoding){2, 2, true};
    if (!bytes[0] && !bytes[2]) return (Encoding){0, 2, true};
    return (Encoding){0, !bytes[1] && !bytes[3] ? 2 : 1, false};
}

static void narrow(Buffer *text, const char *bytes, size_t size) {
    const Encoding encoding = find_encoding(bytes, size);
    for (size_t i = encoding.mark; i + encoding.step <= size; i += encoding.step) {
        const bool wide = encoding.step == 2 && bytes[i + !encoding.big_endian];
        *BUFFER_PUSH(*text, char) = (char)(wide ? '?' : bytes[i + encoding.big_endian]);
    }
    buffer_text(text);
}

// A program may have printed some lines before the header.
static const char *find_header(const char *text) {
    for (const char *at = text; at - text < MAX_PREAMBLE; at++) {
        const bool starts_line = at == text || at[-1] == '\n' || at[-1] == '\r';
        if (starts_line && at[0] == 'P' && at[1] && strchr("1234567fF", at[1]) && at[2] &&
            strchr(SPACES "#", at[2]))
            return at;
        if ((uint8_t)*at < '\b') break;
    }
    return NULL;
}

bool netpbm_recognises(const char *bytes, size_t size) {
    Buffer start = {0};
    narrow(&start, bytes, size < MAX_PREAMBLE ? size : MAX_PREAMBLE);
    const bool found = find_header(start.data) != NULL;
    buffer_free(&start);
    return found;
}

// Returns -1 if no number follows.
static long next_number(Raster *raster) {
    const char *start = raster_skip_blanks(raster->at);
    char *end = NULL;
    const long number = strtol(start, &end, 10);
    raster->at = end;
    return end != start ? number : -1;
}

typedef struct {
    long width, height, channels, largest;
} Fields;

static Fields read_pam_fields(Raster *raster) {
    static const char *const keys[] = {"WIDTH", "HEIGHT", "DEPTH", "MAXVAL"};
    long values[] = {-1, -1, -1, -1};
    for (;; raster->at += strcspn(raster->at, "\r\n")) {
        raster->at = raster_skip_blanks(raster->at);
        if (!*raster->at || strncmp(raster->at, "TUPLTYPE CMYK", 13) == 0) return (Fields){0};
        if (strncmp(raster->at, "ENDHDR", 6) == 0)
            return (Fields){values[0], values[1], values[2], values[3]};
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            if (strncmp(raster->at, keys[i], strlen(keys[i])) != 0) continue;
            raster->at += strlen(keys[i]);
            values[i] = next_number(raster);
            break;
        }
    }
}

static Fields read_fields(Raster *raster, char kind) {
    Fields fields = {.channels = strchr("36F", kind) ? 3 : 1, .largest = 1};
    fields.width = next_number(raster);
    fields.height = next_number(raster);
    if (raster->bitmap) return fields;
    raster->at = raster_skip_blanks(raster->at);
    raster->little_endian = raster->floats && *raster->at == '-';
    if (!raster->floats) fields.largest = next_number(raster);
    return fields;
}

// Stops at the space that ends the header.
static bool read_header(Raster *raster, Error *error) {
    const char kind = raster->header[1];
    raster->at = raster->header + 2;
    raster->text = kind <= '3';
    raster->bitmap = kind == '1' || kind == '4';
    raster->floats = kind == 'f' || kind == 'F';
    const Fields fields = kind == '7' ? read_pam_fields(raster) : read_fields(raster, kind);
    raster->at += strcspn(raster->at, SPACES);
    if (fields.width < 0 || fields.height < 0 || fields.channels < 1 || fields.channels > 4 ||
        fields.largest < 1 || fields.largest > 65535 || raster->at == raster->end)
        return FAIL(error, "its header is damaged or cut short");
    if (!image_check_size(fields.width, fields.height, error)) return false;
    raster->width = (int)fields.width;
    raster->height = (int)fields.height;
    raster->channels = (size_t)fields.channels;
    raster->largest = fields.largest;
    return true;
}

static Image *decode(const char *text, size_t size, bool recoded, Error *warning, Error *error) {
    Raster raster = {.header = find_header(text), .end = text + size};
    if (!raster.header || !read_header(&raster, error)) return NULL;
    if (raster.header != text + strspn(text, SPACES))
        raster_warn(warning, "the text before its header is left out");
    if (raster.text) return raster_read_text(&raster, warning, error);
    if (!recoded) return raster_read_binary(&raster, warning, error);
    error_set(error, RECODED);
    return NULL;
}

Image *netpbm_decode(const char *bytes, size_t size, Error *warning, Error *error) {
    const Encoding encoding = find_encoding(bytes, size);
    error_set(error, "the file is damaged or cut short");
    if (!encoding.mark && encoding.step == 1) return decode(bytes, size, false, warning, error);
    Buffer text = {0};
    narrow(&text, bytes, size);
    Image *image = decode(text.data, text.size, true, warning, error);
    buffer_free(&text);
    return image;
}
