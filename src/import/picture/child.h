// Decodes TIFF, WebP and EXR in a bounded child, so that a library cannot hang or crash the
// program.
#pragma once
#include "base/buffer.h"
#include "import/picture/formats.h"

// As the first argument, makes the program that child.
#define PICTURE_CHILD_ARGUMENT "--read-image-for-parent"

// The parent's side. `format` is "tiff", "webp" or "exr".
Image *picture_child_decode(const char *format, Cursor file, Error *error);

// The child's side. Takes the arguments after the first: the format, and the budget in bytes. Reads
// the file from standard input, and writes its reply to standard output.
_Noreturn void picture_child_run(int count, char *const *arguments);
// The reply for those two arguments, which the caller frees.
Buffer picture_child_reply(const char *format, const char *allowed, Cursor file);
