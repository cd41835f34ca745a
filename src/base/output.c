// Writes to a temporary file beside the target, and keeps a list of those for signal handlers to
// remove.
#include "base/output.h"

#include "base/buffer.h"
#include "base/ending.h"
#include "base/input.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static _Atomic(char *) unfinished[64];

static bool swap_unfinished(char *from, char *to) {
    for (size_t i = 0; i < COUNT_OF(unfinished); i++) {
        char *expected = from;
        if (atomic_compare_exchange_strong(&unfinished[i], &expected, to)) return true;
    }
    return false;
}

void output_abandon_all(void) {
    for (size_t i = 0; i < COUNT_OF(unfinished); i++) {
        const char *path = atomic_exchange(&unfinished[i], NULL);
        if (path) unlink(path);
    }
}

static bool refuse(const char *path, const char *cause, Error *error) {
    return FAIL(error, "cannot write %s: %s", path, cause);
}

bool output_check(const char *path, Error *error) {
    struct stat status;
    if (stat(path, &status) != 0) return errno == ENOENT || refuse(path, strerror(errno), error);
    if (S_ISDIR(status.st_mode)) return refuse(path, "it is a folder", error);
    if (!S_ISREG(status.st_mode)) return refuse(path, "it is not a regular file", error);
    if (input_was_read(path))
        return refuse(path, "this run has read that file; choose another name", error);
    return access(path, W_OK) == 0 || errno == ENOENT || refuse(path, strerror(errno), error);
}

bool output_create_folders(char *path) {
    // The hold keeps a folder from coming back after the clean-up has removed it.
    const sigset_t mask = ending_hold();
    bool present = true;
    for (char *slash = strchr(path, '/'); slash && present; slash = strchr(slash + 1, '/')) {
        if (slash == path) continue;
        *slash = '\0';
        present = access(path, F_OK) == 0 || mkdir(path, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    ending_release(&mask);
    return present;
}

static bool create_temporary(Output *output) {
    static atomic_uint serial;
    const char *slash = strrchr(output->target, '/');
    const int folder_length = slash ? (int)(slash - output->target) + 1 : 0;
    // Machines that share a folder may also share a process number, so a name can be taken.
    for (int attempt = 0; attempt < 1000; attempt++) {
        Buffer name = {0};
        buffer_printf(&name, "%.*s.matlab-%ld-%u.tmp", folder_length, output->target,
                      (long)getpid(), serial++);
        const sigset_t mask = ending_hold();
        output->descriptor = open(name.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (output->descriptor >= 0) swap_unfinished(NULL, output->temporary = name.data);
        ending_release(&mask);
        if (output->temporary) return true;
        buffer_free(&name);
        if (errno != EEXIST) break;
    }
    return false;
}

static bool give_up(Output *output, Error *error) {
    refuse(output->path, strerror(errno), error);
    output_discard(output);
    return false;
}

static Output aimed_at(const char *path) {
    char *real = realpath(path, NULL);
    return (Output){
        .path = memory_string(path), .target = real ? real : memory_string(path), .descriptor = -1};
}

static bool prepare(Output *output, const char *path, Error *error) {
    *output = aimed_at(path);
    return (output_create_folders(output->target) && create_temporary(output)) ||
           give_up(output, error);
}

bool output_begin(Output *output, const char *path, Error *error) {
    *output = (Output){.descriptor = -1};
    if (!output_check(path, error) || !prepare(output, path, error)) return false;
    struct stat earlier;
    if (stat(output->target, &earlier) == 0) fchmod(output->descriptor, earlier.st_mode & 0777);
    return true;
}

bool output_write(int descriptor, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(descriptor, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) done += (size_t)count;
    }
    return true;
}

static void release(Output *output) {
    // If a signal handler has taken the name, it may still be using it.
    if (output->temporary && swap_unfinished(output->temporary, NULL)) free(output->temporary);
    free(output->path);
    free(output->target);
    *output = (Output){.descriptor = -1};
}

bool output_flush(int descriptor) {
    // Some file systems do not support fsync.
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

// Without a flush, a power cut could keep the rename but lose the contents, and so lose both the
// old file and the new.
static bool flush_if_replacing(const Output *output) {
    return access(output->target, F_OK) != 0 || output_flush(output->descriptor);
}

static bool write_and_close(Output *output, const void *bytes, size_t size) {
    if (!output_write(output->descriptor, bytes, size) || !flush_if_replacing(output)) return false;
    const int closed = close(output->descriptor);
    output->descriptor = -1;
    return closed == 0;
}

static bool put_in_place(Output *output, Error *error) {
    if (rename(output->temporary, output->target) != 0) return give_up(output, error);
    release(output);
    return true;
}

bool output_commit(Output *output, const void *bytes, size_t size, Error *error) {
    return write_and_close(output, bytes, size) ? put_in_place(output, error)
                                                : give_up(output, error);
}

void output_discard(Output *output) {
    if (output->descriptor >= 0) close(output->descriptor);
    if (output->temporary) unlink(output->temporary);
    release(output);
}

static bool has_contents(const char *path, const void *bytes, size_t size) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || (size_t)status.st_size != size)
        return false;
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return false;
    void *contents = memory_alloc(size, 1);
    const bool same = input_read(descriptor, contents, size) == (int64_t)size &&
                      memcmp(contents, bytes, size) == 0;
    free(contents);
    close(descriptor);
    return same;
}

static bool exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

// Tries the nearest folder that exists, since the missing folders would be created there.
static bool create_temporary_above(Output *output) {
    while (!create_temporary(output)) {
        char *slash = strrchr(output->target, '/');
        if (errno != ENOENT || !slash) return false;
        if (strlen(slash + 1) > NAME_MAX) {
            errno = ENAMETOOLONG;
            return false;
        }
        *slash = '\0';
        // Either the folder is a broken link, or another process has just created the folder.
        if (exists(output->target)) {
            *slash = '/';
            return create_temporary(output);
        }
    }
    return true;
}

bool output_try_folder(const char *path, Error *error) {
    Output output = aimed_at(path);
    // A path that ends in a slash names the folder itself, but realpath has dropped that slash.
    if (*path && path[strlen(path) - 1] == '/') {
        free(output.target);
        output.target = memory_string(path);
    }
    // A full disk may still allow an empty file.
    if (!create_temporary_above(&output) || !output_write(output.descriptor, "", 1))
        return give_up(&output, error);
    output_discard(&output);
    return true;
}

bool output_create(const char *path, const void *bytes, size_t size, bool *taken, Error *error) {
    bool created = false;
    *taken = false;
    if (!exists(path)) {
        Output output = {.descriptor = -1};
        if (!prepare(&output, path, error)) return false;
        if (!write_and_close(&output, bytes, size)) return give_up(&output, error);
        // Unlike a rename, a link replaces nothing. But some file systems have no links.
        created = link(output.temporary, path) == 0;
        if (!created && !exists(path)) return put_in_place(&output, error);
        output_discard(&output);
    }
    *taken = !created && !has_contents(path, bytes, size);
    return true;
}
