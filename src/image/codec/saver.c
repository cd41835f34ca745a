// Encodes and writes images on background threads.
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
    bool done; // guarded by `progress`
    Error error;
} Save;

static Save *saves[MAX_SAVES]; // the oldest first
static size_t count, bytes_waiting;
static pthread_mutex_t progress = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t one_is_done = PTHREAD_COND_INITIALIZER;

static void *run(void *argument) {
    Save *save = argument;
    Buffer file = {0};
    save->encode(save->image, &file);
    save->saved = output_commit(&save->output, file.data, file.size, &save->error);
    buffer_free(&file);
    pthread_mutex_lock(&progress);
    save->done = true;
    pthread_cond_signal(&one_is_done);
    pthread_mutex_unlock(&progress);
    return NULL;
}

// The image is released here and not by the worker, because it may own a texture.
static bool finish(size_t place, Error *error) {
    Save *save = saves[place];
    count--;
    for (size_t i = place; i < count; i++) saves[i] = saves[i + 1];
    if (save->threaded) pthread_join(save->thread, NULL);
    if (!save->saved) error_set(error, "%s%s", save->origin, save->error.message);
    bytes_waiting -= image_bytes(save->image);
    image_release(save->image);
    free(save->name);
    free(save->origin);
    const bool saved = save->saved;
    free(save);
    return saved;
}

// Waits for any save to finish, so that a large picture does not hold up small ones. After a
// failure it returns the oldest save, so that errors come in order.
static size_t next_to_finish(void) {
    size_t place = 0;
    pthread_mutex_lock(&progress);
    while (!saves[place]->done) {
        place = (place + 1) % count;
        if (place == 0) pthread_cond_wait(&one_is_done, &progress);
    }
    pthread_mutex_unlock(&progress);
    return saves[place]->saved ? place : 0;
}

bool saver_finish(Error *error) {
    bool all_saved = true;
    Error later;
    while (count) all_saved &= finish(0, all_saved ? error : &later);
    return all_saved;
}

// Compares only the file's name, since one folder can be spelt in several ways.
static bool is_under_way(const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(saves[i]->name, name) == 0) return true;
    return false;
}

bool saver_start(Image *image, const char *path, const char *origin, Error *error) {
    const ImageEncoder encode = image_encoder_for(path, error);
    if (!encode) return FAIL(error, "%s%s", origin, error->message);
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const size_t room = parallel_width() + 1;
    while (count == MAX_SAVES || count >= room || bytes_waiting > MAX_BYTES_WAITING ||
           is_under_way(name))
        if (!finish(next_to_finish(), error)) return false;
    Output output;
    if (!output_begin(&output, path, error)) return FAIL(error, "%s%s", origin, error->message);
    Save *save = saves[count++] = memory_alloc(1, sizeof *save);
    *save = (Save){.image = image_retain(image),
                   .encode = encode,
                   .output = output,
                   .name = memory_string(name),
                   .origin = memory_string(origin)};
    bytes_waiting += image_bytes(image);
    save->threaded = pthread_create(&save->thread, NULL, run, save) == 0;
    if (!save->threaded) run(save);
    return true;
}
