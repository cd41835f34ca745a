// Base64, in which a glTF's data URIs hold its buffers and images.
#pragma once
#include "base/buffer.h"

#include <stdbool.h>

// Appends the decoded bytes. Skips white space and padding, and fails at any other stray character.
bool base64_decode(const char *text, size_t size, Buffer *bytes);
