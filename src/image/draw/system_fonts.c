// Asks fontconfig for the system's fonts, and maps a font's file when it is first needed.
#include "image/draw/system_fonts.h"

#include "base/loader.h"
#include "base/memory.h"

#include <fcntl.h>
#include <fontconfig/fontconfig.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

// fontconfig is opened at first use, so that other runs neither wait for it nor require it.
// clang-format off
#define FONTCONFIG_FUNCTIONS(X)                                                               \
    X(FcNameParse) X(FcConfigSubstitute) X(FcDefaultSubstitute) X(FcFontSort)                 \
    X(FcPatternDestroy) X(FcPatternGetCharSet) X(FcPatternGetString) X(FcPatternGetInteger)   \
    X(FcCharSetHasChar)
// clang-format on

typedef struct {
    SystemFont opened;
    bool tried, usable;
} Font;

static struct {
    FONTCONFIG_FUNCTIONS(LOADER_POINTER)
    bool tried;
    FcFontSet *sorted; // as the system prefers them, which follows the user's language
    Font *fonts;
} fc;

#define AND_FIND(name) &&loader_find(library, #name, &fc.name)

static void list_fonts(void) {
    void *library = loader_open("libfontconfig.so.1");
    if (!(library FONTCONFIG_FUNCTIONS(AND_FIND))) return;
    FcPattern *wanted = fc.FcNameParse((const FcChar8 *)"sans-serif:outline=true");
    if (!wanted) return;
    fc.FcConfigSubstitute(NULL, wanted, FcMatchPattern);
    fc.FcDefaultSubstitute(wanted);
    FcResult result = FcResultMatch;
    fc.sorted = fc.FcFontSort(NULL, wanted, FcFalse, NULL, &result);
    fc.FcPatternDestroy(wanted);
    if (fc.sorted) fc.fonts = memory_zeroed((size_t)fc.sorted->nfont, sizeof(Font));
}

// The file stays mapped for the rest of the run. stb_truetype refuses fonts that it cannot draw,
// such as bitmap fonts.
static bool open_font(const FcPattern *pattern, SystemFont *font) {
    FcChar8 *path = NULL;
    int index = 0;
    if (fc.FcPatternGetString(pattern, FC_FILE, 0, &path) != FcResultMatch) return false;
    fc.FcPatternGetInteger(pattern, FC_INDEX, 0, &index);
    const int descriptor = open((const char *)path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return false;
    struct stat status;
    void *bytes = fstat(descriptor, &status) == 0
                      ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0)
                      : MAP_FAILED;
    close(descriptor);
    if (bytes == MAP_FAILED) return false;
    // The high half names an instance of a variable font.
    const int offset = stbtt_GetFontOffsetForIndex(bytes, index & 0xFFFF);
    font->file = (FontFile){bytes, (size_t)status.st_size, index & 0xFFFF};
    if (offset >= 0 && stbtt_InitFont(&font->info, bytes, offset)) return true;
    munmap(bytes, (size_t)status.st_size);
    return false;
}

const SystemFont *system_font_with(uint32_t character) {
    if (!fc.tried) list_fonts();
    fc.tried = true;
    for (int i = 0; fc.fonts && i < fc.sorted->nfont; i++) {
        const FcPattern *pattern = fc.sorted->fonts[i];
        FcCharSet *characters = NULL;
        if (fc.FcPatternGetCharSet(pattern, FC_CHARSET, 0, &characters) != FcResultMatch ||
            !fc.FcCharSetHasChar(characters, character))
            continue;
        Font *font = &fc.fonts[i];
        if (!font->tried) font->usable = open_font(pattern, &font->opened);
        font->tried = true;
        if (font->usable && stbtt_FindGlyphIndex(&font->opened.info, (int)character))
            return &font->opened;
    }
    return NULL;
}
