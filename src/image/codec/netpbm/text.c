// Reads the pixels of a Netpbm file that are written as text.
#include "image/codec/netpbm/raster.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// How many of the numbers after a line's last word belong to its message, as the first does in
// "Scanlines remaining: 12 255 0 0".
typedef enum { NO_MESSAGES = -1, OWNS_NONE, OWNS_ONE, OWNS_ALL } Messages;

typedef struct {
    const Raster *raster;
    Messages messages;
    const char *at, *line_end; // messages have been looked for up to line_end
    const char *token;
} Scanner;

typedef enum { NOT_A_NUMBER, NEGATIVE, TOO_LARGE, FRACTION, SOUND } Flaw;

typedef struct {
    size_t count, place;
    const char *token;
} Sighting;

static bool ends_token(char character) {
    return !character || strchr(SPACES "#", character);
}

// Returns the end of the number, or NULL if this is a word.
static const char *parse(const char *token, double *value) {
    const char *at = token;
    long whole = 0;
    for (; *at >= '0' && *at <= '9' && at - token < 9; at++) whole = whole * 10 + (*at - '0');
    *value = (double)whole;
    if (at != token && (*at == ' ' || *at == '\n')) return at;
    char *end = NULL;
    *value = strtod(token, &end);
    if (end == token) return NULL;
    if (end[-1] != '.' || *end != '#') return ends_token(*end) ? end : NULL;
    // Old Microsoft libraries print 1.#INF, -1.#IND and 1.#QNAN.
    *value *= strncmp(end, "#INF", 4) == 0 ? INFINITY : NAN;
    return end + strcspn(end, SPACES);
}

static void skip_message(Scanner *scanner) {
    scanner->line_end = scanner->at + strcspn(scanner->at, "\r\n");
    bool wordy = false;
    for (const char *at = scanner->at; at < scanner->line_end; at = raster_skip_blanks(at)) {
        double ignored = 0;
        const char *end = parse(at, &ignored);
        at = end ? end : at + strcspn(at, SPACES);
        if (!end || (wordy && scanner->messages == OWNS_ONE)) scanner->at = at;
        if (!end && scanner->messages == OWNS_ALL) at = scanner->at = scanner->line_end;
        wordy = !end;
    }
}

// Reads the next number. Returns false at a word or at the end of the file.
static bool next(Scanner *scanner, double *value) {
    scanner->at = raster_skip_blanks(scanner->at);
    while (scanner->messages != NO_MESSAGES && *scanner->at && scanner->at >= scanner->line_end) {
        skip_message(scanner);
        scanner->at = raster_skip_blanks(scanner->at);
    }
    const char *token = scanner->token = scanner->at, *end = NULL;
    if (!scanner->raster->bitmap) {
        end = parse(token, value);
    } else if (*token == '0' || *token == '1') {
        *value = *token == '0';
        end = token + 1;
    }
    if (end) scanner->at = end;
    return end != NULL;
}

static Scanner scan(const Raster *raster, Messages messages) {
    return (Scanner){raster, messages, raster->at, raster->at, raster->at};
}

static size_t count_numbers(Scanner *scanner) {
    size_t count = 0;
    for (double ignored = 0; next(scanner, &ignored);) count++;
    return count;
}

static Flaw flaw_of(double value, long largest) {
    // Cast to an integer of 32 or 64 bits, NaN becomes the one with just its top bit set.
    if (isnan(value) || fabs(value) == 0x1p31 || fabs(value) == 0x1p63) return NOT_A_NUMBER;
    if (value < 0) return NEGATIVE;
    if (value > (double)largest) return TOO_LARGE;
    return value == (double)(long)value ? SOUND : FRACTION;
}

static int quoted_length(const char *token) {
    int length = 0;
    while (length < 24 && token[length] > ' ' && token[length] < 127) length++;
    return length;
}

static void report(const Raster *raster, const Sighting *seen, Error *warning) {
    static const char *const verdicts[] = {
        [NOT_A_NUMBER] = "which is likely a NaN, and is read as 0",
        [NEGATIVE] = "which is negative, and is read as 0",
        [TOO_LARGE] = "which is past the header's maximum, and is read as that",
        [FRACTION] = "which is no whole number, and is read on the header's scale"};
    for (Flaw flaw = 0; flaw < SOUND; flaw++) {
        const Sighting *first = &seen[flaw];
        if (!first->count) continue;
        Error text;
        error_set(&text, "pixel (%zu, %zu) has %.*s, %s", first->place % (size_t)raster->width,
                  first->place / (size_t)raster->width, quoted_length(first->token), first->token,
                  verdicts[flaw]);
        if (first->count > 1) error_set(&text, "%s (%zu such values)", text.message, first->count);
        raster_warn(warning, text.message);
    }
}

static bool read_pixels(Scanner *scanner, Image *image, Error *warning) {
    const Raster *raster = scanner->raster;
    Sighting seen[SOUND + 1] = {0};
    double brightest = 0;
    for (size_t place = 0; place < (size_t)raster->width * (size_t)raster->height; place++) {
        float samples[4] = {0};
        for (size_t c = 0; c < raster->channels; c++) {
            double value = 0;
            if (!next(scanner, &value)) return false;
            const Flaw flaw = flaw_of(value, raster->largest);
            if (!seen[flaw].count++) seen[flaw] = (Sighting){1, place, scanner->token};
            if (flaw >= TOO_LARGE && value > brightest) brightest = value;
            if (flaw >= TOO_LARGE)
                samples[c] = flaw == TOO_LARGE ? 1 : (float)value / (float)raster->largest;
        }
        raster_store(raster, image, place, samples);
    }
    report(raster, seen, warning);
    if (seen[FRACTION].count && brightest <= 1 && raster->largest > 1)
        raster_warn(warning, "no value is above 1, so they likely need multiplying by the maximum");
    const size_t surplus = count_numbers(scanner);
    if (!surplus) return true;
    Error text;
    error_set(&text,
              "it has %zu numbers more than %dx%d pixels take, so its header is wrong or other "
              "output is mixed in",
              surplus, raster->width, raster->height);
    raster_warn(warning, text.message);
    return true;
}

// A way of skipping messages is accepted only if it leaves exactly the right count of numbers.
static bool read_among_messages(const Raster *raster, size_t needed, Image *image, Error *warning) {
    for (Messages messages = OWNS_ALL; messages >= OWNS_NONE; messages--) {
        Scanner trial = scan(raster, messages), scanner = trial;
        if (count_numbers(&trial) != needed) continue;
        raster_warn(warning, "the text among its pixels is left out; print progress to standard "
                             "error, and do not redirect that");
        return read_pixels(&scanner, image, warning);
    }
    return false;
}

static void explain_stop(const Raster *raster, size_t needed, Error *error) {
    Scanner scanner = scan(raster, NO_MESSAGES);
    const size_t count = count_numbers(&scanner);
    size_t line = 1;
    for (const char *at = raster->header; at < scanner.at; at++) line += *at == '\n';
    if (scanner.at == raster->end)
        error_set(error, "it is cut short: it has %zu of its %zu numbers", count, needed);
    else
        error_set(error, "it is damaged or cut short: line %zu has '%.*s' in place of a number",
                  line, quoted_length(scanner.at), scanner.at);
}

Image *raster_read_text(const Raster *raster, Error *warning, Error *error) {
    const size_t needed = (size_t)raster->width * (size_t)raster->height * raster->channels;
    if ((size_t)(raster->end - raster->at) >= needed * (raster->bitmap ? 1 : 2)) {
        Image *image = raster_create_image(raster);
        Scanner scanner = scan(raster, NO_MESSAGES);
        if (read_pixels(&scanner, image, warning) ||
            (!raster->bitmap && read_among_messages(raster, needed, image, warning)))
            return image;
        image_release(image);
    }
    explain_stop(raster, needed, error);
    return NULL;
}
