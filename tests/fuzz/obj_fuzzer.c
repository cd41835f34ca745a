// libFuzzer's way into the OBJ reader: a sound model, or a message that names the file.
#include "import/obj/obj.h"
#include "mesh_check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static int descriptor;
    static char path[64];
    if (!descriptor) {
        descriptor = memfd_create("input", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    }
    if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, data, size, 0) != (ssize_t)size)
        abort();
    ObjModel model;
    Error error;
    if (obj_read(path, size % 4 ? OBJ_ALL_REPAIRS : OBJ_NO_REPAIRS, &model, &error)) {
        for (size_t i = 0; i < BUFFER_COUNT(model.parts, ObjPart); i++)
            check_mesh(((ObjPart *)model.parts.data)[i].mesh);
    } else if (!strstr(error.message, path) || strstr(error.message, "changed while")) {
        abort();
    }
    obj_free(&model);
    return 0;
}
