// Swaps many files in one step, by way of symbolic links that last only as long as the swap.
//
// Renaming the whole folder would be simpler. But the folder may be a mount point or a shell's
// current folder, and it may hold the user's own files. So this happens in a hidden folder:
//
//   1. `new` receives the new files, and `old` hard links to the earlier ones.
//   2. Each name becomes a link to `current/NAME`, while `current` is a link to `old`.
//   3. One rename points `current` at `new`. Only this step changes what a reader sees.
//   4. Each link is "settled": the file that it points to is moved into its place.
//
// Settling before step 3 undoes the swap, and after step 3 completes it. So the next run need only
// settle whatever a killed run has left.
#include "platform/staging.h"

#include "base/ending.h"
#include "base/memory.h"
#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define HIDDEN ".matlab-report"
#define WORK HIDDEN "/"
#define OLD WORK "old"
#define NEW WORK "new"
#define CURRENT WORK "current"
#define SPARE WORK "spare" // where a link is made before it is renamed into place
#define LOCK WORK "lock"

enum { MAX_NAME = 256, MAX_OPEN_FOLDERS = 8 };

typedef struct Entry {
    struct Entry *next;
    char name[MAX_NAME];
} Entry;

// Paths are passed by value, since nothing may be allocated while the process's end is held off.
typedef struct {
    char text[PATH_MAX + 2 * MAX_NAME];
} Path;

static char root[PATH_MAX];
static _Atomic(Entry *) entries;
static _Atomic int lock = -1;
static bool unsettled; // some names still depend on the hidden folder

// The path of `name` in `place`, which is relative to the root. Either may be empty.
static Path path_of(const char *place, const char *name) {
    Path path;
    char *end = stpcpy(stpcpy(stpcpy(path.text, root), "/"), place);
    stpcpy(stpcpy(end, *place && *name ? "/" : ""), name);
    return path;
}

static bool exists(const char *place, const char *name) {
    struct stat status;
    return lstat(path_of(place, name).text, &status) == 0;
}

static bool move(const char *from, const char *to, const char *name) {
    return rename(path_of(from, name).text, path_of(to, name).text) == 0;
}

static bool create_parents(const char *place, const char *name) {
    Path path = path_of(place, name);
    return output_create_folders(path.text);
}

// Also removes the folders within `place` that this leaves empty.
static void remove_file(const char *place, const char *name) {
    Path path = path_of(place, name);
    char *const within = path.text + strlen(path.text) - strlen(name);
    unlink(path.text);
    for (char *slash = strrchr(within, '/'); slash; slash = strrchr(within, '/')) {
        *slash = '\0';
        if (rmdir(path.text) != 0 && errno != ENOENT) return;
    }
}

// What the link at `name` holds. It is relative, so that the folder may be moved or copied.
static Path link_text(const char *name) {
    Path path;
    char *end = path.text;
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
        end = stpcpy(end, "../");
    stpcpy(stpcpy(end, CURRENT "/"), name);
    return path;
}

static bool is_our_link(const char *name) {
    Path found = {{0}};
    return readlink(path_of("", name).text, found.text, sizeof found.text - 1) > 0 &&
           strcmp(found.text, link_text(name).text) == 0;
}

// Whether the name is free or a plain file, in plain folders on the root's own disk.
static bool is_replaceable(const char *name) {
    Path path = path_of("", name);
    struct stat top, status;
    if (stat(root, &top) != 0) return false;
    for (char *slash = strchr(path.text + strlen(root) + 1, '/'); slash;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (lstat(path.text, &status) != 0) return true;
        if (!S_ISDIR(status.st_mode) || status.st_dev != top.st_dev) return false;
        *slash = '/';
    }
    return lstat(path.text, &status) != 0 || S_ISREG(status.st_mode);
}

static bool settle(const char *name) {
    const bool linked = is_our_link(name);
    if (!linked && (exists("", name) || !is_replaceable(name))) return true;
    if (exists(CURRENT, name)) return create_parents("", name) && move(CURRENT, "", name);
    // Even without a link, the swap may have left an empty folder for the name.
    if (linked || exists(OLD, name) || exists(NEW, name)) remove_file("", name);
    return !exists("", name);
}

static bool settle_all(void) {
    int failure = 0;
    for (const Entry *entry = entries; entry; entry = entry->next)
        if (!settle(entry->name)) failure = errno;
    unsettled = failure != 0;
    errno = failure;
    return !unsettled;
}

static bool put_link(const char *text, const char *name) {
    return symlink(text, path_of(SPARE, "").text) == 0 &&
           rename(path_of(SPARE, "").text, path_of("", name).text) == 0;
}

static bool swap_by_links(void) {
    if (!put_link("old", CURRENT)) return false;
    for (const Entry *entry = entries; entry; entry = entry->next) {
        const char *name = entry->name;
        if (!is_replaceable(name) || !(exists("", name) || exists(NEW, name))) continue;
        if (exists("", name) && !(create_parents(OLD, name) &&
                                  link(path_of("", name).text, path_of(OLD, name).text) == 0))
            return false;
        if (!create_parents("", name) || !put_link(link_text(name).text, name)) return false;
    }
    return put_link("new", CURRENT);
}

static bool make_new_current(void) {
    return rename(path_of(NEW, "").text, path_of(CURRENT, "").text) == 0;
}

// For disks without links, such as FAT. Here `current` is a real folder. Every earlier file leaves
// before a new file comes, so a kill can leave files missing until the next run, but never a mix.
static bool swap_by_moves(void) {
    if (mkdir(path_of(CURRENT, "").text, 0777) != 0) return false;
    for (const Entry *entry = entries; entry; entry = entry->next) {
        const char *name = entry->name;
        if (!is_replaceable(name) || !exists("", name)) continue;
        if (!create_parents(CURRENT, name) || !move("", CURRENT, name)) return false;
    }
    return rename(path_of(CURRENT, "").text, path_of(OLD, "").text) == 0 && make_new_current();
}

static void clear(const char *place) {
    for (const Entry *entry = entries; entry; entry = entry->next) remove_file(place, entry->name);
    if (rmdir(path_of(place, "").text) != 0) unlink(path_of(place, "").text);
}

static bool lacks_links(int failure) {
    return failure == EPERM || failure == ENOTSUP || failure == ENOSYS || failure == EMLINK;
}

// Returns 0, or the errno of what failed.
static int swap(void) {
    int failure = swap_by_links() ? 0 : errno;
    if (lacks_links(failure) && settle_all()) {
        clear(OLD);
        unlink(path_of(CURRENT, "").text);
        failure = swap_by_moves() ? 0 : errno;
    }
    // If the moves stopped between their last two renames, the earlier files must be put back.
    if (failure && !exists(CURRENT, "")) rename(path_of(OLD, "").text, path_of(CURRENT, "").text);
    return settle_all() || failure ? failure : errno;
}

// Gives a new file the permissions of the file that it replaces, and flushes it to the disk.
static bool prepare_file(const char *name, bool flush) {
    const int descriptor = open(path_of(NEW, name).text, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) return errno == ENOENT;
    struct stat earlier;
    if (stat(path_of("", name).text, &earlier) == 0) fchmod(descriptor, earlier.st_mode & 0777);
    const bool flushed = !flush || output_flush(descriptor);
    return close(descriptor) == 0 && flushed;
}

static bool refuse(const char *folder, int failure, Error *error) {
    return FAIL(error, "cannot write the report to %s: %s", folder, strerror(failure));
}

bool staging_commit(Error *error) {
    bool replaces = false;
    for (const Entry *entry = entries; entry; entry = entry->next)
        replaces |= exists("", entry->name);
    for (const Entry *entry = entries; entry; entry = entry->next)
        if (!prepare_file(entry->name, replaces)) return refuse(root, errno, error);
    const sigset_t mask = ending_hold();
    const int failure = swap();
    ending_release(&mask);
    return !failure || refuse(root, failure, error);
}

bool staging_add(const char *name) {
    if (strlen(name) >= MAX_NAME) return false;
    Entry *entry = memory_alloc(1, sizeof *entry);
    entry->next = entries;
    stpcpy(entry->name, name);
    entries = entry;
    return is_replaceable(name);
}

static void forget_entries(void) {
    // Once the hold is granted, no signal handler is reading the list.
    const sigset_t mask = ending_hold();
    Entry *entry = entries;
    entries = NULL;
    ending_release(&mask);
    while (entry) {
        Entry *next = entry->next;
        free(entry);
        entry = next;
    }
}

const char *staging_folder(void) {
    static Path folder;
    folder = path_of(NEW "/", "");
    return folder.text;
}

void staging_end(void) {
    if (lock < 0) return;
    const sigset_t mask = ending_hold();
    if (!unsettled) {
        clear(OLD);
        clear(NEW);
        clear(CURRENT);
        unlink(path_of(SPARE, "").text);
    }
    unlink(path_of(LOCK, "").text);
    rmdir(path_of(WORK, "").text);
    close(lock);
    lock = -1;
    ending_release(&mask);
}

// Returns 0, EAGAIN if another process has the lock, or the errno of what failed.
static int try_lock(void) {
    if (mkdir(path_of(WORK, "").text, 0777) != 0 && errno != EEXIST) return errno;
    const int descriptor = open(path_of(LOCK, "").text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        const int failure = errno;
        rmdir(path_of(WORK, "").text);
        // The last holder may just have removed the hidden folder.
        struct stat status;
        const bool is_link =
            lstat(path_of(HIDDEN, "").text, &status) == 0 && S_ISLNK(status.st_mode);
        return failure == ENOENT && !is_link ? EAGAIN : failure;
    }
    // Any other failure means that the disk has no locks, which must not stop a lone run.
    const bool busy = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    // The last holder removes the file, and a lock on a removed file keeps nobody out.
    struct stat held, named;
    if (busy || fstat(descriptor, &held) != 0 || stat(path_of(LOCK, "").text, &named) != 0 ||
        held.st_ino != named.st_ino) {
        close(descriptor);
        return EAGAIN;
    }
    unsettled = true;
    lock = descriptor;
    return 0;
}

// Adds the name of a file in `old`, `new` or `current`.
static int add_leftover(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status;
    if (kind == FTW_F && walk->level > 1)
        staging_add(strchr(path + strlen(path_of(WORK, "").text), '/') + 1);
    return 0;
}

static int remove_leftover(const char *path, const struct stat *status, int kind,
                           struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static bool recover(void) {
    static const char *const places[] = {OLD, NEW, CURRENT, SPARE};
    if (exists(OLD, "") && !exists(CURRENT, "")) make_new_current();
    if (nftw(path_of(WORK, "").text, add_leftover, MAX_OPEN_FOLDERS, FTW_PHYS) != 0) return false;
    const sigset_t mask = ending_hold();
    const bool settled = settle_all();
    ending_release(&mask);
    if (!settled) return false;
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (exists(places[i], "") && nftw(path_of(places[i], "").text, remove_leftover,
                                          MAX_OPEN_FOLDERS, FTW_PHYS | FTW_DEPTH) != 0)
            return false;
    forget_entries();
    return true;
}

bool staging_begin(const char *folder, Error *error) {
    if (lock >= 0) return refuse(folder, EBUSY, error);
    forget_entries();
    Path given;
    snprintf(given.text, sizeof given.text, "%s/", folder);
    if (!output_create_folders(given.text) || !realpath(folder, root))
        return refuse(folder, errno, error);
    int failure = 0;
    do {
        if (failure) nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
        const sigset_t mask = ending_hold();
        failure = try_lock();
        ending_release(&mask);
    } while (failure == EAGAIN);
    if (failure) return refuse(folder, failure, error);
    if (recover()) return true;
    refuse(folder, errno, error);
    staging_end();
    return false;
}
