#include "image/draw/font.h"

#include "base/embedded.h"
#include "base/text.h"

#include <math.h>
#include <stb_truetype.h>

static const stbtt_fontinfo *font_for(FontFace face) {
    static const char *const names[FONT_COUNT] = {[FONT_REGULAR] = "fonts/DejaVuSans.ttf",
                                                  [FONT_BOLD] = "fonts/DejaVuSans-Bold.ttf",
                                                  [FONT_MONO] = "fonts/DejaVuSansMono.ttf"};
    static stbtt_fontinfo fonts[FONT_COUNT];
    if (!fonts[face].data)
        stbtt_InitFont(&fonts[face], (const unsigned char *)embedded_find(names[face])->data, 0);
    return &fonts[face];
}

typedef struct {
    Image *canvas; // NULL to measure only
    Paint paint;
    float x;
    int baseline;
} Pen;

static void draw_glyph(const Pen *pen, const stbtt_fontinfo *font, float scale, int glyph) {
    const float column = floorf(pen->x);
    int width = 0, height = 0, left = 0, top = 0;
    unsigned char *bitmap = stbtt_GetGlyphBitmapSubpixel(font, scale, scale, pen->x - column, 0,
                                                         glyph, &width, &height, &left, &top);
    for (int y = 0; bitmap && y < height; y++)
        for (int x = 0; x < width; x++)
            canvas_blend(pen->canvas, (int)column + left + x, pen->baseline + top + y, pen->paint,
                         (float)bitmap[y * width + x] / 255);
    stbtt_FreeBitmap(bitmap, NULL);
}

static float set_line(Pen pen, TextRun run) {
    const stbtt_fontinfo *font = font_for(run.face);
    const float scale = stbtt_ScaleForMappingEmToPixels(font, run.size);
    int previous = 0;
    for (const char *at = run.text, *end = at + run.length; at < end;) {
        const uint32_t character = text_next_character(&at, end);
        const int glyph = stbtt_FindGlyphIndex(font, character < ' ' ? ' ' : (int)character);
        if (previous) pen.x += scale * (float)stbtt_GetGlyphKernAdvance(font, previous, glyph);
        if (pen.canvas && pen.x > -2 * run.size && pen.x < (float)pen.canvas->width)
            draw_glyph(&pen, font, scale, glyph);
        int advance = 0;
        stbtt_GetGlyphHMetrics(font, glyph, &advance, NULL);
        pen.x += scale * (float)advance;
        previous = glyph;
    }
    return pen.x;
}

float font_measure(TextRun run) {
    return set_line((Pen){0}, run);
}

void font_draw(Image *canvas, TextRun run, float x, int baseline, Paint paint) {
    set_line((Pen){canvas, paint, x, baseline}, run);
}
