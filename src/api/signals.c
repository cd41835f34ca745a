// An interruption stops at the next Lua instruction, to report the script's line. Any other signal
// cleans up and stops at once.
#include "api/signals.h"

#include "api/api.h"
#include "base/ending.h"
#include "image/codec/saver.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

static _Atomic(lua_State *) interruptible;
static volatile sig_atomic_t stopping_signal;

// Dies of the signal itself, so that a shell loop around the command stops too.
static void stop_now(int number) {
    if (stopping_signal) number = stopping_signal;
    ending_clean_up();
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

// The driver crashes or aborts when an allocation fails, so report that as a lack of memory.
static void on_crash(int number) {
    if (errno == ENOMEM) memory_exhausted();
    stop_now(number);
}

// Leaves alone a signal that nohup, a shell's background job or a sanitizer has already set up.
static void handle(int number, void (*handler)(int)) {
    struct sigaction inherited;
    if (sigaction(number, NULL, &inherited) == 0 && inherited.sa_handler == SIG_DFL)
        sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL);
}

void signals_take_over(lua_State *L) {
    static const int interruptions[] = {SIGINT, SIGTERM, SIGHUP};
    static const int stops[] = {SIGQUIT, SIGPIPE, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2};
    static const int crashes[] = {SIGABRT, SIGSEGV, SIGBUS, SIGILL, SIGFPE};
    interruptible = L;
    for (size_t i = 0; i < COUNT_OF(interruptions); i++) handle(interruptions[i], on_interrupt);
    for (size_t i = 0; i < COUNT_OF(stops); i++) handle(stops[i], stop_now);
    for (size_t i = 0; i < COUNT_OF(crashes); i++) handle(crashes[i], on_crash);
    // A file size limit then fails the write, as a full disk does.
    signal(SIGXFSZ, SIG_IGN);
    // If it were ignored, a child that failed would leave no status to say so.
    signal(SIGCHLD, SIG_DFL);
}

void signals_forget_state(void) {
    interruptible = NULL;
}
