// Opens shared libraries and finds their functions, through dlopen.
#include "base/loader.h"

#include <dlfcn.h>
#include <string.h>

void *loader_open(const char *file) {
    return dlopen(file, RTLD_LAZY | RTLD_LOCAL);
}

bool loader_find(void *library, const char *name, void *pointer) {
    void *symbol = dlsym(library, name);
    memcpy(pointer, &symbol, sizeof symbol);
    return symbol != NULL;
}

bool loader_missing(const char *file, const char *package, Error *error) {
    return FAIL(error, "that needs %s, which cannot be opened; install the package %s", file,
                package);
}
