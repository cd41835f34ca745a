// The readers of the image formats that are decoded in a child process.
#pragma once
#include "image/codec/inspect/cursor.h"
#include "image/image.h"

#define DAMAGED "it is damaged or cut short"
// Says what a sound file has that is not read.
#define UNREAD(error, what) FAIL(error, "%s is not read; convert the file to PNG or PFM", what)

// What stands for a JPEG's quality in other lossy files: about what their usual settings lose.
enum { LOSSY_QUALITY = 50 };

// When a reader fails, the error says DAMAGED unless the reader has set a better message.

// These run in this process. They check a file, and have ffmpeg decompress it.
typedef Image *FfmpegReader(Cursor file, Error *error);
FfmpegReader dds_read, qoi_read;

// The bytes of pixels that the child's limits were set for, and those that its file needs.
typedef struct {
    uint64_t allowed, needed;
} Budget;

// A reader calls this before it takes memory for pixels, and gives up if the answer is no.
static inline bool budget_covers(Budget *budget, uint64_t needed) {
    budget->needed = needed;
    return needed <= budget->allowed;
}

// These run in the child, and open their format's library there.
typedef Image *LibraryReader(Cursor file, Budget *budget, Error *error);
LibraryReader tiff_read, webp_read, exr_read;

static inline Cursor cursor_from(Cursor file, uint64_t offset) {
    cursor_skip(&file, offset);
    return file;
}
