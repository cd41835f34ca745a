// Gathers every binding into `matlab.core`, and shuts down in an order that loses no output.
#include "api/runtime.h"

#include "api/api.h"
#include "api/signals.h"
#include "base/ending.h"
#include "base/output.h"
#include "image/codec/saver.h"
#include "platform/process.h"

#include <errno.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Returns the exit status.
static int finish_writing(int status) {
    Error error;
    bool written = saver_finish(&error);
    if (written && (fflush(stdout) != 0 || ferror(stdout)))
        written = FAIL(&error, "cannot write to standard output: %s", strerror(errno));
    if (!written) fprintf(stderr, "matlab: %s\n", error.message);
    return written ? status : 1;
}

_Noreturn void runtime_exit(lua_State *L, int status, bool close_state) {
    // A finalizer may call os.exit in its turn.
    static bool closing;
    Renderer *renderer = api_renderer(L);
    signals_forget_state();
    close_state &= !closing;
    closing = true;
    if (close_state) lua_close(L);
    status = finish_writing(status);
    // If another thread has begun to end the process, the status is that thread's to give.
    const sigset_t mask = ending_hold();
    ending_release(&mask);
    ending_clean_up();
    fflush(NULL);
    // exit would tear down the driver's libraries under the thread that is starting them.
    if (device_is_starting(renderer_device(renderer))) _exit(status);
    device_wait(renderer_device(renderer));
    if (close_state) renderer_destroy(renderer);
    exit(status);
}

// exit(status, close): stands in for os.exit.
static int exit_for_script(lua_State *L) {
    const int status = lua_isboolean(L, 1) ? !lua_toboolean(L, 1) : (int)luaL_optinteger(L, 1, 0);
    runtime_exit(L, status, lua_toboolean(L, 2));
}

static void open_core(lua_State *L) {
    lua_newtable(L);
    api_open_library(L);
    api_open_system(L);
    api_open_files(L);
    api_open_vec3(L);
    api_open_mesh(L);
    api_open_obj(L);
    api_open_model(L);
    api_open_gltf(L);
    api_open_image(L);
    api_open_maps(L);
    api_open_retouch(L);
    api_open_canvas(L);
    api_open_drawing(L);
    api_open_draws(L);
    api_open_reflection(L);
    api_open_evaluate(L);
    api_open_gpus(L);
    api_open_render(L);
    api_open_fit(L);
    api_open_explain(L);
    api_open_window(L);
    api_open_video(L);
    lua_pushcfunction(L, exit_for_script);
    lua_setfield(L, -2, "exit");
    lua_pop(L, 1);
}

void runtime_open(lua_State *L) {
    *(Renderer **)lua_getextraspace(L) = renderer_create();
    // The child process is killed first, or it might create its unfinished file again.
    ending_add_step(process_abandon);
    ending_add_step(output_abandon_all);
    // Libraries call exit too, as Xlib does when the display goes away.
    atexit(ending_clean_up);
    signals_take_over(L);
    memory_keep_freed_blocks();
    // Generational collection suits an animation: much short-lived garbage beside a long-lived
    // scene.
    lua_gc(L, LUA_GCGEN, 0, 0);
    luaL_openlibs(L);
    open_core(L);
}
