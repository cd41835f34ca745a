// Lua's bindings for reading, writing and listing files, and for converting text encodings.
#include "api/api.h"
#include "base/ending.h"
#include "base/input.h"
#include "base/output.h"
#include "base/text.h"
#include "image/codec/encode.h"
#include "platform/staging.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int push_and_free(lua_State *L, Buffer *text) {
    lua_pushlstring(L, buffer_text(text), text->size);
    buffer_free(text);
    return 1;
}

// read_text(path, limit): the file without its byte-order mark and with UTF-16 decoded.
static int read_text(lua_State *L) {
    const char *path = api_check_path(L, 1);
    const uint64_t limit = (uint64_t)luaL_checkinteger(L, 2);
    Error error;
    TextReader reader;
    if (!text_open(&reader, path, limit, &error)) return api_refuse(L, &error);
    Buffer text = {0}, block = {0};
    bool read = true;
    do {
        read = text_read(&reader, &block, &error);
        buffer_append(&text, block.data, block.size);
    } while (read && block.size);
    text_close(&reader);
    buffer_free(&block);
    if (read) return push_and_free(L, &text);
    buffer_free(&text);
    return api_refuse(L, &error);
}

static int to_utf8(lua_State *L) {
    size_t size = 0;
    const char *bytes = luaL_checklstring(L, 1, &size);
    Buffer text = {0};
    text_append_utf8(&text, bytes, size);
    return push_and_free(L, &text);
}

// decode_text(bytes, encoding): UTF-8, or nothing if the bytes are not in that encoding.
static int decode_text(lua_State *L) {
    size_t size = 0;
    const char *bytes = luaL_checklstring(L, 1, &size), *encoding = luaL_checkstring(L, 2);
    Buffer text = {0};
    if (text_append_decoded(&text, bytes, size, encoding)) return push_and_free(L, &text);
    buffer_free(&text);
    return 0;
}

static int file_format(lua_State *L) {
    size_t size = 0;
    const char *bytes = luaL_checklstring(L, 1, &size);
    lua_pushstring(L, input_format(bytes, size));
    return 1;
}

static int remember_read(lua_State *L) {
    input_remember(api_check_path(L, 1));
    return 0;
}

static int forget_reads(lua_State *L) {
    (void)L;
    input_forget_all();
    return 0;
}

// check_replaceable(path): fails if what has that name must not be written over.
static int check_replaceable(lua_State *L) {
    Error error;
    if (!output_check(api_check_path(L, 1), &error)) api_fail(L, "%s", error.message);
    return 0;
}

// check_folder(path): fails if no file could be written in the folder before the last slash.
static int check_folder(lua_State *L) {
    Error error;
    if (!output_try_folder(api_check_path(L, 1), &error)) api_fail(L, "%s", error.message);
    return 0;
}

static int check_output(lua_State *L) {
    check_replaceable(L);
    return check_folder(L);
}

static int write_file(lua_State *L) {
    const char *path = api_check_path(L, 1);
    size_t size = 0;
    const char *bytes = luaL_checklstring(L, 2, &size);
    api_finish_saves(L);
    Error error;
    Output output;
    if (!output_begin(&output, path, &error) || !output_commit(&output, bytes, size, &error))
        api_fail(L, "%s", error.message);
    return 0;
}

// write_new_file(path, bytes): false if the name belongs to something else, which is left alone.
static int write_new_file(lua_State *L) {
    const char *path = api_check_path(L, 1);
    size_t size = 0;
    const char *bytes = luaL_checklstring(L, 2, &size);
    api_finish_saves(L);
    Error error;
    bool taken = false;
    if (!output_create(path, bytes, size, &taken, &error)) api_fail(L, "%s", error.message);
    lua_pushboolean(L, !taken);
    return 1;
}

static int encode_image_exactly(lua_State *L) {
    const Image *image = api_check_image(L, 1);
    Buffer file = {0};
    image_encode_exactly(image, &file);
    if (file.size <= INT_MAX) return push_and_free(L, &file);
    buffer_free(&file);
    api_fail(L, "a %dx%d image makes a file past the limit of 2 GiB", image->width, image->height);
}

// file_status(path): "file", "folder" or "other", and a stamp that changes whenever the file does;
// or nothing if it does not exist.
static int file_status(lua_State *L) {
    struct stat status;
    if (stat(api_check_path(L, 1), &status) != 0) return 0;
    lua_pushstring(L, S_ISREG(status.st_mode)   ? "file"
                      : S_ISDIR(status.st_mode) ? "folder"
                                                : "other");
    lua_pushfstring(L, "%I %I %I.%I", (lua_Integer)status.st_ino, (lua_Integer)status.st_size,
                    (lua_Integer)status.st_ctim.tv_sec, (lua_Integer)status.st_ctim.tv_nsec);
    return 2;
}

static int real_path(lua_State *L) {
    char real[PATH_MAX];
    lua_pushstring(L, realpath(api_check_path(L, 1), real));
    return 1;
}

static int list_folder(lua_State *L) {
    const char *path = api_check_path(L, 1);
    DIR *folder = opendir(path);
    if (!folder) {
        Error error;
        error_set(&error, "cannot read the folder %s: %s", path, strerror(errno));
        return api_refuse(L, &error);
    }
    lua_newtable(L);
    lua_Integer count = 0;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        lua_pushstring(L, entry->d_name);
        lua_rawseti(L, -2, ++count);
    }
    closedir(folder);
    return 1;
}

static int finish_saves(lua_State *L) {
    api_finish_saves(L);
    return 0;
}

// staging_begin(folder): the hidden folder in which to write the files that will replace its own.
static int begin_staging(lua_State *L) {
    Error error;
    if (!staging_begin(api_check_path(L, 1), &error)) api_fail(L, "%s", error.message);
    lua_pushstring(L, staging_folder());
    return 1;
}

static int add_to_staging(lua_State *L) {
    lua_pushboolean(L, staging_add(api_check_path(L, 1)));
    return 1;
}

static int commit_staging(lua_State *L) {
    Error error;
    if (!staging_commit(&error)) api_fail(L, "%s", error.message);
    return 0;
}

static int end_staging(lua_State *L) {
    (void)L;
    staging_end();
    return 0;
}

void api_open_files(lua_State *L) {
    static const luaL_Reg functions[] = {{"read_text", read_text},
                                         {"to_utf8", to_utf8},
                                         {"decode_text", decode_text},
                                         {"file_format", file_format},
                                         {"remember_read", remember_read},
                                         {"forget_reads", forget_reads},
                                         {"check_replaceable", check_replaceable},
                                         {"check_folder", check_folder},
                                         {"check_output", check_output},
                                         {"write_file", write_file},
                                         {"write_new_file", write_new_file},
                                         {"encode_image_exactly", encode_image_exactly},
                                         {"file_status", file_status},
                                         {"real_path", real_path},
                                         {"list_folder", list_folder},
                                         {"finish_saves", finish_saves},
                                         {"staging_begin", begin_staging},
                                         {"staging_add", add_to_staging},
                                         {"staging_commit", commit_staging},
                                         {"staging_end", end_staging},
                                         {NULL, NULL}};
    ending_add_step(staging_end);
    luaL_setfuncs(L, functions, 0);
}
