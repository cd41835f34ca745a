// Lua's bindings for writing a video, by piping its frames to an encoder such as ffmpeg.
#include "api/api.h"
#include "base/output.h"
#include "platform/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

// An encoder that is fed raw RGBA frames, and whose file appears only if all goes well.
typedef struct {
    Output output;
    Process process;
    bool running;
} Video;

static int abandon(lua_State *L) {
    Video *video = luaL_checkudata(L, 1, "video");
    if (video->running) {
        process_kill(&video->process);
        output_discard(&video->output);
    }
    video->running = false;
    return 0;
}

static Video *check_running(lua_State *L) {
    Video *video = luaL_checkudata(L, 1, "video");
    luaL_argcheck(L, video->running, 1, "the video is finished");
    return video;
}

// Checks that one or more strings follow the first argument, and returns how many.
static int check_command(lua_State *L) {
    luaL_checkstring(L, 2);
    for (int i = 3; i <= lua_gettop(L); i++) luaL_checkstring(L, i);
    return lua_gettop(L) - 1;
}

// Copies the command into an argv, with room for one more argument before the NULL.
static char **copy_arguments(lua_State *L, int count) {
    char **arguments = memory_zeroed((size_t)count + 2, sizeof *arguments);
    for (int i = 0; i < count; i++) arguments[i] = memory_string(lua_tostring(L, i + 2));
    return arguments;
}

static void free_arguments(char **arguments) {
    for (char **argument = arguments; *argument; argument++) free(*argument);
    free(arguments);
}

// succeeds(input, program, argument...): whether the program exits with 0 on that input.
static int succeeds(lua_State *L) {
    size_t size = 0;
    const char *input = luaL_checklstring(L, 1, &size);
    char **arguments = copy_arguments(L, check_command(L));
    Process process;
    Error ignored;
    const bool started = process_start(&process, arguments, &ignored);
    free_arguments(arguments);
    if (started) process_write(&process, input, size);
    lua_pushboolean(L, started && process_finish(&process, &ignored));
    return 1;
}

// open_video(path, program, argument...): the file to write is added as the last argument.
static int open_video(lua_State *L) {
    const char *path = api_check_path(L, 1);
    const int count = check_command(L);
    Video *video = api_new(L, "video", sizeof *video);
    Error error;
    if (!output_begin(&video->output, path, &error)) api_fail(L, "%s", error.message);

    char **arguments = copy_arguments(L, count);
    // The prefix keeps a name with a colon or a leading dash from meaning anything else.
    Buffer target = {0};
    buffer_printf(&target, "file:%s", video->output.temporary);
    arguments[count] = target.data;
    video->running = process_start(&video->process, arguments, &error);
    const bool missing = errno == ENOENT;
    free_arguments(arguments);
    if (video->running) return 1;
    output_discard(&video->output);
    api_fail(L, "cannot write %s: %s", path,
             missing ? "ffmpeg is not installed (on Debian or Ubuntu: sudo apt install ffmpeg); "
                       "numbered images, such as -o f%04d.png, need no ffmpeg"
                     : error.message);
}

// Asks the Lua function in the second argument whether the encoder's file is complete.
static bool is_whole(lua_State *L, const Video *video, Error *error) {
    lua_pushvalue(L, 2);
    lua_pushstring(L, video->output.temporary);
    if (lua_pcall(L, 1, 1, 0) != LUA_OK) return FAIL(error, "%s", lua_tostring(L, -1));
    const char *said = video->process.said;
    return lua_toboolean(L, -1) ||
           FAIL(error, "%s stopped without writing all of it%s%s", video->process.name,
                *said ? ": " : "; is the disk full?", said);
}

static void finish_encoding(lua_State *L, Video *video, bool took_all_frames) {
    video->running = false;
    Error error;
    // The flush reports a write that failed after the encoder made it, as on a network's disk.
    const bool encoded =
        process_finish(&video->process, &error) &&
        (took_all_frames || FAIL(&error, "%s stopped without writing it", video->process.name)) &&
        (output_flush(video->output.descriptor) || FAIL(&error, "%s", strerror(errno))) &&
        is_whole(L, video, &error);
    if (!encoded) {
        error_set(&error, "cannot write %s: %s", video->output.path, error.message);
        output_discard(&video->output);
    }
    if (!encoded || !output_commit(&video->output, NULL, 0, &error))
        api_fail(L, "%s", error.message);
}

static int add_frame(lua_State *L) {
    Video *video = check_running(L);
    const Image *image = api_check_image(L, 2);
    luaL_argcheck(L, image->format == PIXELS_8, 2, "not an 8-bit image");
    if (!process_write(&video->process, image_row(image, 0), image_bytes(image)))
        finish_encoding(L, video, false);
    return 0;
}

// video_finish(video, is_whole): is_whole(path) has the last word, since ffmpeg exits with 0 even
// if its last writes fail.
static int finish(lua_State *L) {
    luaL_checktype(L, 2, LUA_TFUNCTION);
    finish_encoding(L, check_running(L), true);
    return 0;
}

void api_open_video(lua_State *L) {
    static const luaL_Reg functions[] = {{"succeeds", succeeds},
                                         {"open_video", open_video},
                                         {"video_add", add_frame},
                                         {"video_finish", finish},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    api_define_type(L, "video", abandon);
}
