// Saves images while the script goes on.
#pragma once
#include "image/image.h"

// Starts to save an image on another thread, and waits only if several are already under way. A
// path that cannot be written fails at once. `origin` is put before a later failure's message.
// Call these from one thread only.
bool saver_start(Image *image, const char *path, const char *origin, Error *error);
// Waits for every save, and reports the first that failed since the last call.
bool saver_finish(Error *error);
