// Preloaded into the program, this makes one chosen change to a folder go wrong.
//
//   FAULT_AT=N       counts the calls below that name a path with FAULT_IN in it, from 1
//   FAULT_SIGNAL=S   sends that signal before the Nth; without it, the Nth fails as on a full disk
//   FAULT_NO_LINKS=1 refuses every link, as FAT does
//   FAULT_RIVAL=PATH creates that folder just as it is looked for, as another process might
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fails(const char *path, bool needs_room) {
    static atomic_long calls;
    const char *at = getenv("FAULT_AT"), *in = getenv("FAULT_IN"), *sent = getenv("FAULT_SIGNAL");
    if (!at || !in || !strstr(path, in) || ++calls != strtol(at, NULL, 10)) return false;
    fputs("fault reached\n", stderr);
    if (sent) kill(getpid(), (int)strtol(sent, NULL, 10));
    errno = ENOSPC;
    return !sent && needs_room;
}

static bool link_fails(const char *path) {
    errno = EPERM;
    return getenv("FAULT_NO_LINKS") || fails(path, true);
}

#define REAL(name) (__extension__(__typeof__(&(name))) dlsym(RTLD_NEXT, #name))

int rename(const char *old, const char *new) {
    return fails(new, true) ? -1 : REAL(rename)(old, new);
}

int link(const char *from, const char *to) {
    return link_fails(to) ? -1 : REAL(link)(from, to);
}

int symlink(const char *from, const char *to) {
    return link_fails(to) ? -1 : REAL(symlink)(from, to);
}

int mkdir(const char *path, mode_t mode) {
    return fails(path, true) ? -1 : REAL(mkdir)(path, mode);
}

int lstat64(const char *restrict file, struct stat64 *restrict buf) {
    const char *rival = getenv("FAULT_RIVAL");
    if (rival && strcmp(file, rival) == 0) REAL(mkdir)(file, 0777);
    return fstatat64(AT_FDCWD, file, buf, AT_SYMLINK_NOFOLLOW);
}

int unlink(const char *name) {
    return fails(name, false) ? -1 : REAL(unlink)(name);
}
