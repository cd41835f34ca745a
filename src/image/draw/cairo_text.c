// Positions each glyph itself, and gives Cairo the font files through FreeType.
#include "image/draw/cairo_text.h"

#include "base/embedded.h"
#include "base/text.h"
#include "image/draw/system_fonts.h"

typedef struct {
    const void *bytes;
    FT_Face outlines;
    cairo_font_face_t *face; // NULL if FreeType cannot read the file
} Typeface;

// Typefaces are kept for the rest of the run, since Cairo's caches refer to them.
static Typeface typeface_of(const Cairo *lib, FontFile file) {
    static FT_Library freetype;
    static Buffer opened;
    const Typeface *known = opened.data;
    for (size_t i = 0; i < BUFFER_COUNT(opened, Typeface); i++)
        if (known[i].bytes == file.bytes) return known[i];
    Typeface made = {.bytes = file.bytes};
    if ((freetype || lib->FT_Init_FreeType(&freetype) == 0) &&
        lib->FT_New_Memory_Face(freetype, file.bytes, (FT_Long)file.size, file.index,
                                &made.outlines) == 0)
        made.face = lib->cairo_ft_font_face_create_for_ft_face(made.outlines, FT_LOAD_NO_HINTING);
    *BUFFER_PUSH(opened, Typeface) = made;
    return made;
}

static Typeface typeface_with(const Cairo *lib, FontFace face, uint32_t character) {
    const EmbeddedFile *file =
        embedded_find(face == FONT_BOLD ? "fonts/DejaVuSans-Bold.ttf" : "fonts/DejaVuSans.ttf");
    const Typeface own = typeface_of(lib, (FontFile){file->data, file->size, 0});
    if (own.face && lib->FT_Get_Char_Index(own.outlines, character)) return own;
    const SystemFont *font = system_font_with(character);
    const Typeface other = font ? typeface_of(lib, font->file) : own;
    return other.face ? other : own;
}

static float width_of(TextRun run, const char *from, const char *to) {
    return font_measure((TextRun){from, (size_t)(to - from), run.face, run.size});
}

void cairo_text_draw(const Cairo *lib, cairo_t *context, TextRun run, bool as_outlines) {
    lib->cairo_set_font_size(context, run.size);
    for (const char *at = run.text, *end = at + run.length; at < end;) {
        const char *start = at;
        const uint32_t character = text_next_character(&at, end);
        const Typeface typeface = typeface_with(lib, run.face, character);
        if (!typeface.face) continue;
        // The glyph's position is measured back from its end, to include the kerning before it.
        const cairo_glyph_t glyph = {lib->FT_Get_Char_Index(typeface.outlines, character),
                                     width_of(run, run.text, at) - width_of(run, start, at), 0};
        const cairo_text_cluster_t cluster = {(int)(at - start), 1};
        lib->cairo_set_font_face(context, typeface.face);
        if (as_outlines)
            lib->cairo_glyph_path(context, &glyph, 1);
        else
            lib->cairo_show_text_glyphs(context, start, cluster.num_bytes, &glyph, 1, &cluster, 1,
                                        0);
    }
    if (as_outlines) lib->cairo_fill(context);
}
