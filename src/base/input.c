// Reads with POSIX calls, keeps a set of the real paths read, and recognises formats by their magic
// numbers.
#include "base/input.h"

#include "base/intern.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static Intern files_read;
static pthread_mutex_t files_read_lock = PTHREAD_MUTEX_INITIALIZER;

static bool look_up(const char *path, bool remember) {
    char real[PATH_MAX];
    if (!realpath(path, real)) return false;
    uint32_t number = 0;
    pthread_mutex_lock(&files_read_lock);
    if (remember) intern_add(&files_read, real, strlen(real));
    const bool found = intern_find(&files_read, real, strlen(real), &number);
    pthread_mutex_unlock(&files_read_lock);
    return found;
}

void input_remember(const char *path) {
    look_up(path, true);
}

void input_forget_all(void) {
    pthread_mutex_lock(&files_read_lock);
    intern_free(&files_read);
    pthread_mutex_unlock(&files_read_lock);
}

bool input_was_read(const char *path) {
    return look_up(path, false);
}

static bool check_file(const char *path, uint64_t limit, Error *error) {
    struct stat status;
    if (stat(path, &status) != 0) return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return FAIL(error, "cannot read %s: it is %s, not a regular file", path,
                    S_ISDIR(status.st_mode) ? "a folder" : "a device, pipe or socket");
    if ((uint64_t)status.st_size > limit)
        return FAIL(error, "%s is %.0f MiB, past the limit of %.0f MiB for this kind of file", path,
                    (double)status.st_size / (1 << 20), (double)limit / (1 << 20));
    return true;
}

int input_open(const char *path, uint64_t limit, Error *error) {
    // The type is checked before opening, because merely opening a device can have side effects.
    if (!check_file(path, limit, error)) return -1;
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        error_set(error, "cannot read %s: %s", path, strerror(errno));
    else
        input_remember(path);
    return descriptor;
}

size_t input_size(int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
}

int64_t input_read(int descriptor, void *bytes, size_t size) {
    size_t done = 0;
    while (done < size) {
        const ssize_t count = read(descriptor, (char *)bytes + done, size - done);
        if (count == 0) break;
        if (count < 0 && errno != EINTR) return -1;
        if (count > 0) done += (size_t)count;
    }
    return (int64_t)done;
}

bool input_read_all(const char *path, uint64_t limit, Buffer *contents, Error *error) {
    const int descriptor = input_open(path, limit, error);
    if (descriptor < 0) return false;
    const size_t size = input_size(descriptor);
    buffer_reserve(contents, size + 1);
    const int64_t count = input_read(descriptor, contents->data, size);
    if (count < 0) error_set(error, "cannot read %s: %s", path, strerror(errno));
    contents->size = count < 0 ? 0 : (size_t)count;
    close(descriptor);
    return count >= 0;
}

const char *input_format(const void *bytes, size_t size) {
    static const struct {
        const char *start, *name;
    } formats[] = {
        {"version https://git-lfs",
         "a Git LFS pointer (run 'git lfs pull' to fetch the real file)"},
        {"ply\n", "a PLY model"},
        {"ply\r", "a PLY model"},
        {"solid ", "an STL model"},
        {"solid\n", "an STL model"},
        {"OFF\n", "an OFF model"},
        {"glTF", "a binary glTF model"},
        {"Kaydara FBX", "an FBX model"},
        {"; FBX", "an FBX model"},
        {"BLENDER", "a Blender file"},
        {"#usda", "a USD scene"},
        {"\177ELF", "compiled code (ELF)"},
        {"\x64\x86", "compiled code (COFF)"},
        {"PK\3\4", "a ZIP archive"},
        {"\x1F\x8B", "a gzip archive"},
        {"\x89PNG", "a PNG image"},
        {"\xFF\xD8\xFF", "a JPEG image"},
        {"II*", "a TIFF image"},
        {"\xABKTX", "a KTX texture"},
        {"\xFF\x0A", "a JPEG XL image"},
        {"\xFF\x4F\xFF\x51", "a JPEG 2000 image"},
        {"II\xBC", "a JPEG XR image"},
        {"\x01\xDA", "an SGI image"},
        {"\x0A\x05\x01", "a PCX image"},
        {"\x59\xA6\x6A\x95", "a Sun raster image"},
        {"SDPX", "a DPX image"},
        {"gimp xcf", "a GIMP document"},
        {"qoif", "a QOI image"},
        {"<svg", "an SVG drawing"},
        {"DDS ", "a DDS image"},
        {"v/1\1", "an OpenEXR image"},
        {"RIFF", "a WebP or other RIFF file"},
        {"%PDF", "a PDF document"},
        {"{\\rtf", "an RTF document"},
        {"{", "JSON, perhaps a glTF model"},
        {"<", "HTML or XML, perhaps a web page saved in place of the file"},
    };
    // These start with the size of a box, and then its type.
    static const struct {
        const char *type, *name;
    } boxes[] = {{"ftypavi", "an AVIF image"},
                 {"ftyphei", "a HEIC image"},
                 {"ftypmif", "a HEIF image"},
                 {"JXL \r\n\x87", "a JPEG XL image"},
                 {"jP  \r\n\x87", "a JPEG 2000 image"}};
    for (size_t i = 0; size >= 11 && i < COUNT_OF(boxes); i++)
        if (memcmp((const char *)bytes + 4, boxes[i].type, 7) == 0) return boxes[i].name;
    if (size >= 5 && memcmp(bytes, "<?xml", 5) == 0 &&
        memmem(bytes, size < 1024 ? size : 1024, "<svg", 4))
        return "an SVG drawing";
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const size_t length = strlen(formats[i].start);
        if (size >= length && memcmp(bytes, formats[i].start, length) == 0) return formats[i].name;
    }
    return NULL;
}
