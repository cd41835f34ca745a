// Starts the child with posix_spawn, on a pipe and a temporary log file.
#include "platform/process.h"

#include "base/ending.h"
#include "base/memory.h"
#include "base/output.h"
#include "platform/bounded.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static _Atomic pid_t running;

// The stop signals that this process ignores. They are blocked in the child, since ffmpeg would
// catch them even though they are ignored.
static sigset_t ignored_signals(void) {
    static const int stops[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t ignored;
    sigemptyset(&ignored);
    for (size_t i = 0; i < COUNT_OF(stops); i++) {
        struct sigaction action;
        if (sigaction(stops[i], NULL, &action) == 0 && action.sa_handler == SIG_IGN)
            sigaddset(&ignored, stops[i]);
    }
    return ignored;
}

static int spawn(Process *process, char *const *arguments, int input) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(process->log), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(process->log), STDERR_FILENO);
    const sigset_t ignored = ignored_signals();
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawnattr_setsigmask(&attributes, &ignored);
    const sigset_t mask = ending_hold();
    const int failure =
        posix_spawnp(&process->id, arguments[0], &actions, &attributes, arguments, environ);
    if (!failure) running = process->id;
    ending_release(&mask);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

bool process_start(Process *process, char *const *arguments, Error *error) {
    *process = (Process){.log = tmpfile()};
    snprintf(process->name, sizeof process->name, "%s", arguments[0]);
    int ends[2] = {-1, -1};
    const bool ready = process->log && pipe(ends) == 0 && fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
    const int failure = ready ? spawn(process, arguments, ends[0]) : errno;
    close(ends[0]);
    process->input = ends[1];
    if (!failure) return true;
    close(ends[1]);
    if (process->log) fclose(process->log);
    error_set(error, "cannot run %s: %s", arguments[0], strerror(failure));
    errno = failure;
    return false;
}

bool process_write(Process *process, const void *bytes, size_t size) {
    void (*const previous)(int) = signal(SIGPIPE, SIG_IGN);
    const bool written = output_write(process->input, bytes, size);
    signal(SIGPIPE, previous);
    return written;
}

bool process_finish(Process *process, Error *error) {
    close(process->input);
    int status = 0;
    while (waitpid(process->id, &status, 0) < 0 && errno == EINTR) continue;
    running = 0;
    char *const said = process->said;
    if (fseek(process->log, -PROCESS_LOG_TAIL, SEEK_END) != 0) rewind(process->log);
    size_t length = fread(said, 1, PROCESS_LOG_TAIL, process->log);
    while (length && said[length - 1] == '\n') length--;
    said[length] = '\0';
    fclose(process->log);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 0) return true;
    return FAIL(
        error, "%s failed (%s %d)%s%s", process->name, WIFEXITED(status) ? "exit status" : "signal",
        WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status), length ? ": " : "", said);
}

void process_kill(Process *process) {
    kill(process->id, SIGKILL);
    Error ignored;
    process_finish(process, &ignored);
}

void process_abandon(void) {
    bounded_abandon();
    const pid_t id = atomic_exchange(&running, 0);
    if (id && kill(id, SIGKILL) == 0) waitpid(id, NULL, 0);
}
