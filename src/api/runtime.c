#include "api/runtime.h"

#include "api/api.h"
#include "base/output.h"
#include "image/codec/saver.h"
#include "platform/process.h"

#include <errno.h>
#include <lualib.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static _Atomic(lua_State *) interruptible;
static volatile sig_atomic_t stopping_signal;

// Dies of the signal itself, so that a shell loop around the command stops too.
static void stop_now(int number) {
    if (stopping_signal) number = stopping_signal;
    process_abandon();
    output_abandon_all();
    signal(number, SIG_DFL);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    _exit(128 + number);
}

// Stops here rather than raising an error, which a script's pcall could swallow.
static void stop_from_hook(lua_State *L, lua_Debug *unused) {
    (void)unused;
    lua_sethook(L, NULL, 0, 0);
    const char *where = api_push_where(L);
    fprintf(stderr, "%sinterrupted\n", *where ? where : "matlab: ");
    Error ignored;
    saver_finish(&ignored);
    fflush(NULL);
    stop_now(SIGINT);
}

// The alarm covers what the hook cannot reach: a coroutine, or a long call into C.
static void on_interrupt(int number) {
    lua_State *L = interruptible;
    if (stopping_signal || !L) stop_now(number);
    stopping_signal = number;
    lua_sethook(L, stop_from_hook, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = stop_now}, NULL);
    alarm(1);
}

static void handle_signals(lua_State *L) {
    interruptible = L;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    // Under nohup a hang-up is meant to be ignored.
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
        sigaction(SIGHUP, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
    // A file size limit then fails the write, as a full disk does.
    signal(SIGXFSZ, SIG_IGN);
}

static void open_core(lua_State *L) {
    lua_newtable(L);
    api_open_library(L);
    api_open_system(L);
    api_open_files(L);
    api_open_vec3(L);
    api_open_mesh(L);
    api_open_obj(L);
    api_open_image(L);
    api_open_canvas(L);
    api_open_draws(L);
    api_open_reflection(L);
    api_open_render(L);
    api_open_window(L);
    api_open_video(L);
    lua_pop(L, 1);
}

void runtime_open(lua_State *L) {
    handle_signals(L);
    atexit(output_abandon_all);
    memory_keep_freed_blocks();
    *(Renderer **)lua_getextraspace(L) = renderer_create();
    // An animation makes much garbage that dies young, beside a scene that lives on.
    lua_gc(L, LUA_GCGEN, 0, 0);
    luaL_openlibs(L);
    open_core(L);
}

int runtime_close(lua_State *L, int status) {
    interruptible = NULL;
    Renderer *renderer = api_renderer(L);
    lua_close(L);
    Error error;
    bool written = saver_finish(&error);
    renderer_destroy(renderer);
    if (written && (fflush(stdout) != 0 || ferror(stdout)))
        written = FAIL(&error, "cannot write to standard output: %s", strerror(errno));
    if (written) return status;
    fprintf(stderr, "matlab: %s\n", error.message);
    return 1;
}
