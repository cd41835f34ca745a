// Rasterises glyphs with stb_truetype, from the embedded DejaVu fonts or else from a system font.
#include "image/draw/font.h"

#include "base/embedded.h"
#include "base/text.h"
#include "image/draw/system_fonts.h"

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

typedef struct {
    const stbtt_fontinfo *font;
    float scale, shift;
    int glyph;
    int width, height, left, top;
    unsigned char *coverage;
} Bitmap;

// Glyph bitmaps are cached, since a label is drawn five times for its halo, and again every frame.
static const Bitmap *bitmap_of(const stbtt_fontinfo *font, float scale, float shift, int glyph) {
    static Bitmap cache[512];
    // Huge glyphs share one slot, which bounds the memory.
    const bool huge = scale > stbtt_ScaleForMappingEmToPixels(font, 128);
    Bitmap *bitmap =
        &cache[huge ? 0 : ((unsigned)glyph * 61 + (unsigned)(shift * 4096)) % COUNT_OF(cache)];
    if (bitmap->font == font && bitmap->scale == scale && bitmap->shift == shift &&
        bitmap->glyph == glyph)
        return bitmap;
    stbtt_FreeBitmap(bitmap->coverage, NULL);
    *bitmap = (Bitmap){.font = font, .scale = scale, .shift = shift, .glyph = glyph};
    bitmap->coverage =
        stbtt_GetGlyphBitmapSubpixel(font, scale, scale, shift, 0, glyph, &bitmap->width,
                                     &bitmap->height, &bitmap->left, &bitmap->top);
    return bitmap;
}

static void draw_glyph(const Pen *pen, const stbtt_fontinfo *font, float scale, int glyph) {
    const float column = floorf(pen->x);
    const Bitmap *bitmap = bitmap_of(font, scale, pen->x - column, glyph);
    const unsigned char *coverage = bitmap->coverage;
    for (int y = 0; coverage && y < bitmap->height; y++)
        for (int x = 0; x < bitmap->width; x++, coverage++)
            if (*coverage)
                canvas_blend(pen->canvas, (int)column + bitmap->left + x,
                             pen->baseline + bitmap->top + y, pen->paint, (float)*coverage / 255);
}

typedef struct {
    const stbtt_fontinfo *font;
    int index; // 0 is the box that stands for a missing glyph
} Glyph;

static Glyph glyph_for(FontFace face, uint32_t character) {
    const stbtt_fontinfo *font = font_for(face);
    const bool is_control = character < ' ' || (character >= 0x7F && character < 0xA0);
    const int index = stbtt_FindGlyphIndex(font, is_control ? ' ' : (int)character);
    const SystemFont *other = index ? NULL : system_font_with(character);
    return other ? (Glyph){&other->info, stbtt_FindGlyphIndex(&other->info, (int)character)}
                 : (Glyph){font, index};
}

// Returns the first character that no font has, or 0.
static uint32_t lay_out_line(Pen *pen, TextRun run) {
    Glyph previous = {0};
    uint32_t missing = 0;
    for (const char *at = run.text, *end = at + run.length; at < end;) {
        const uint32_t character = text_next_character(&at, end);
        const Glyph glyph = glyph_for(run.face, character);
        const float scale = stbtt_ScaleForMappingEmToPixels(glyph.font, run.size);
        if (!glyph.index && !missing) missing = character;
        if (previous.index && previous.font == glyph.font)
            pen->x +=
                scale * (float)stbtt_GetGlyphKernAdvance(glyph.font, previous.index, glyph.index);
        if (pen->canvas && pen->x > -2 * run.size && pen->x < (float)pen->canvas->width)
            draw_glyph(pen, glyph.font, scale, glyph.index);
        int advance = 0;
        stbtt_GetGlyphHMetrics(glyph.font, glyph.index, &advance, NULL);
        pen->x += scale * (float)advance;
        previous = glyph;
    }
    return missing;
}

float font_measure(TextRun run) {
    Pen pen = {0};
    lay_out_line(&pen, run);
    return pen.x;
}

uint32_t font_draw(Image *canvas, TextRun run, float x, int baseline, Paint paint) {
    return lay_out_line(&(Pen){canvas, paint, x, baseline}, run);
}
