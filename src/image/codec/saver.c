#include "image/codec/saver.h"

#include "base/output.h"
#include "base/parallel.h"
#include "image/codec/encode.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SAVES = 8 };
// Bounds the memory that waiting pictures hold.
#define MAX_BYTES_WAITING ((size_t)256 << 20)

typedef struct {
    pthread_t thread;
    Image *image;
    ImageEncoder encode;
    Output output;
    char *name, *origin;
    bool threaded, saved;
    Error error;
} Save;

static Save saves[MAX_SAVES];
static size_t oldest, count, bytes_waiting;

static void *run(void *argument) {
    Save *save = argument;
    Buffer file = {0};
    save->encode(save->image, &file);
    save->saved = output_commit(&save->output, file.data, file.size, &save->error);
    buffer_free(&file);
    return NULL;
}

// The image is released here and not by the worker, because it may own a texture.
static bool finish_oldest(Error *error) {
    Save *save = &saves[oldest];
    oldest = (oldest + 1) % MAX_SAVES;
    count--;
    if (save->threaded) pthread_join(save->thread, NULL);
    if (!save->saved) error_set(error, "%s%s", save->origin, save->error.message);
    bytes_waiting -= image_bytes(save->image);
    image_release(save->image);
    free(save->name);
    free(save->origin);
    return save->saved;
}

bool saver_finish(Error *error) {
    bool all_saved = true;
    Error later;
    while (count) all_saved &= finish_oldest(all_saved ? error : &later);
    return all_saved;
}

// By the last part of the path, which is the same however the folder is spelt.
static bool is_under_way(const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(saves[(oldest + i) % MAX_SAVES].name, name) == 0) return true;
    return false;
}

bool saver_start(Image *image, const char *path, const char *origin, Error *error) {
    const ImageEncoder encode = image_encoder_for(path, error);
    if (!encode) return FAIL(error, "%s%s", origin, error->message);
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const size_t room = parallel_width() + 1;
    while (count == MAX_SAVES || count >= room || bytes_waiting > MAX_BYTES_WAITING ||
           is_under_way(name))
        if (!finish_oldest(error)) return false;
    Save *save = &saves[(oldest + count) % MAX_SAVES];
    if (!output_begin(&save->output, path, error))
        return FAIL(error, "%s%s", origin, error->message);
    save->image = image_retain(image);
    save->encode = encode;
    save->name = memory_string(name);
    save->origin = memory_string(origin);
    count++;
    bytes_waiting += image_bytes(image);
    save->threaded = pthread_create(&save->thread, NULL, run, save) == 0;
    if (!save->threaded) run(save);
    return true;
}
