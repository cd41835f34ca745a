// The Cairo functions that plots use, which are loaded at first use.
#pragma once
#include "base/error.h"
#include "base/loader.h"

#include <cairo-ft.h>
#include <cairo-pdf.h>
#include <cairo-svg.h>

// The last three are FreeType's, which Cairo brings with it.
// clang-format off
#define CAIRO_FUNCTIONS(X)                                                                        \
    X(cairo_create) X(cairo_destroy) X(cairo_status) X(cairo_status_to_string) X(cairo_save)      \
    X(cairo_restore) X(cairo_scale) X(cairo_translate) X(cairo_rotate) X(cairo_paint)             \
    X(cairo_set_source_rgb) X(cairo_set_line_width) X(cairo_set_line_join) X(cairo_set_dash)      \
    X(cairo_line_to) X(cairo_fill) X(cairo_stroke) X(cairo_set_font_face) X(cairo_set_font_size)  \
    X(cairo_show_text_glyphs) X(cairo_set_font_options) X(cairo_font_options_create)              \
    X(cairo_font_options_destroy) X(cairo_font_options_set_hint_style)                            \
    X(cairo_font_options_set_antialias) X(cairo_glyph_path)                                       \
    X(cairo_ft_font_face_create_for_ft_face) X(cairo_image_surface_create_for_data)               \
    X(cairo_pdf_surface_create_for_stream) X(cairo_pdf_surface_set_metadata)                      \
    X(cairo_svg_surface_create_for_stream) X(cairo_svg_surface_set_document_unit)                 \
    X(cairo_surface_finish) X(cairo_surface_status) X(cairo_surface_destroy)                      \
    X(FT_Init_FreeType) X(FT_New_Memory_Face) X(FT_Get_Char_Index)
// clang-format on

typedef struct {
    CAIRO_FUNCTIONS(LOADER_POINTER)
} Cairo;

// Opens Cairo on first use. The error names the package.
const Cairo *cairo_library(Error *error);
