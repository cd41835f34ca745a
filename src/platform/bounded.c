// Starts a child process under limits, feeds it, collects its output, and ends it.
#include "platform/bounded.h"

#include "base/ending.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { STREAMS = 3, MAX_CHILDREN = 64, CHUNK = 1 << 16, RESERVED = -1, CANNOT_EXECUTE = 127 };

typedef struct {
    _Atomic pid_t *slot;
    pid_t id;
    int ours[STREAMS], theirs[STREAMS]; // the ends of its standard streams
    size_t fed;
} Child;

static _Atomic pid_t children[MAX_CHILDREN];

static _Atomic pid_t *reserve_slot(void) {
    for (;; poll(NULL, 0, 10)) {
        for (size_t i = 0; i < MAX_CHILDREN; i++) {
            pid_t vacant = 0;
            if (atomic_compare_exchange_strong(&children[i], &vacant, RESERVED))
                return &children[i];
        }
    }
}

static void close_end(int *end) {
    if (*end >= 0) close(*end);
    *end = -1;
}

static bool open_pipes(Child *child) {
    for (int stream = 0; stream < STREAMS; stream++) {
        int ends[2];
        if (pipe2(ends, O_CLOEXEC) != 0) return false;
        const bool inward = stream == STDIN_FILENO;
        // Copied past the standard descriptors, in case this process was started without them.
        child->ours[stream] = fcntl(ends[inward], F_DUPFD_CLOEXEC, STREAMS);
        child->theirs[stream] = fcntl(ends[!inward], F_DUPFD_CLOEXEC, STREAMS);
        close(ends[0]);
        close(ends[1]);
        if (child->ours[stream] < 0 || child->theirs[stream] < 0) return false;
        fcntl(child->ours[stream], F_SETFL, O_NONBLOCK);
    }
    return true;
}

static void lower_limit(int resource, size_t most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur > most)
        setrlimit(resource, &(struct rlimit){most, most});
}

static void close_from(int first) {
#ifdef SYS_close_range
    if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
#endif
    for (int descriptor = first; descriptor < FD_SETSIZE; descriptor++) close(descriptor);
}

// Runs in the child, which still shares this process's memory: system calls only.
static void become(const BoundedJob *job, const Child *child, pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) return;
    // A group of its own, so that what it starts can be killed with it.
    setpgid(0, 0);
    lower_limit(RLIMIT_DATA, job->memory);
    lower_limit(RLIMIT_FSIZE, job->max_output);
    lower_limit(RLIMIT_CORE, 0);
    for (int stream = 0; stream < STREAMS; stream++) dup2(child->theirs[stream], stream);
    close_from(STREAMS);
    for (int number = 1; number < NSIG; number++)
        sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    const union {
        const char *const *given;
        char *const *taken;
    } arguments = {job->arguments};
    execvp(job->arguments[0], arguments.taken);
}

// Returns an errno. posix_spawn can set no limits, and fork would copy the tables of a large heap.
static int start(const BoundedJob *job, Child *child) {
    const pid_t parent = getpid();
    volatile int failure = 0;
    const sigset_t mask = ending_hold();
    // NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
    const pid_t id = vfork();
    if (id == 0) {
        become(job, child, parent);
        failure = errno;
        _exit(CANNOT_EXECUTE);
    }
    // NOLINTEND(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
    if (id < 0)
        failure = errno;
    else
        *child->slot = child->id = id;
    ending_release(&mask);
    return failure;
}

static void feed(const BoundedJob *job, Child *child) {
    if (child->fed < job->input_size) {
        const ssize_t count =
            write(child->ours[STDIN_FILENO], (const char *)job->input + child->fed,
                  job->input_size - child->fed);
        if (count > 0) child->fed += (size_t)count;
    }
    if (child->fed == job->input_size) close_end(&child->ours[STDIN_FILENO]);
}

static size_t take(int *end, void *bytes, size_t size) {
    const ssize_t count = read(*end, bytes, size);
    if (count == 0) close_end(end);
    return count > 0 ? (size_t)count : 0;
}

static void take_output(int *end, Buffer *output) {
    buffer_reserve(output, CHUNK);
    output->size += take(end, (char *)output->data + output->size, CHUNK);
}

static void take_complaints(int *end, BoundedResult *result) {
    char both[2 * sizeof result->said];
    size_t size = strlen(result->said);
    memcpy(both, result->said, size);
    size += take(end, both + size, sizeof result->said);
    const size_t kept = size < sizeof result->said ? size : sizeof result->said - 1;
    memcpy(result->said, both + size - kept, kept);
    result->said[kept] = '\0';
}

// Does not reap the child, so that its process id cannot be reused while `children` holds it.
static bool has_exited(const Child *child) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)child->id, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static BoundedOutcome attend(const BoundedJob *job, Child *child, BoundedResult *result) {
    int *const ours = child->ours;
    for (double spent = 0; spent < job->seconds;) {
        const double before = now();
        struct pollfd ends[STREAMS] = {
            {ours[0], POLLOUT, 0}, {ours[1], POLLIN, 0}, {ours[2], POLLIN, 0}};
        const bool exited = has_exited(child), silent = ours[1] < 0 && ours[2] < 0;
        if (poll(ends, STREAMS, exited ? 0 : silent ? 1 : 100) == 0 && exited) return BOUNDED_DONE;
        if (ends[0].revents) feed(job, child);
        if (ends[1].revents) take_output(&ours[1], &result->output);
        if (ends[2].revents) take_complaints(&ours[2], result);
        if (result->output.size > job->max_output) return BOUNDED_TOO_MUCH_OUTPUT;
        // A longer gap is time that this process spent suspended.
        spent += fmin(now() - before, 1);
    }
    return BOUNDED_TOO_SLOW;
}

static int end_child(_Atomic pid_t *slot) {
    const pid_t id = atomic_exchange(slot, 0);
    int status = 0;
    if (id <= 0) return status;
    kill(-id, SIGKILL);
    kill(id, SIGKILL);
    waitpid(id, &status, 0);
    return status;
}

static BoundedOutcome judge(const BoundedJob *job, BoundedOutcome outcome, int status,
                            const char *said, Error *error) {
    const char *name = job->arguments[0];
    if (outcome == BOUNDED_TOO_SLOW) {
        error_set(error, "%s took more than %.3g seconds", name, job->seconds);
        return outcome;
    }
    if (outcome == BOUNDED_TOO_MUCH_OUTPUT ||
        (WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ)) {
        error_set(error, "%s wrote more than %zu bytes", name, job->max_output);
        return BOUNDED_TOO_MUCH_OUTPUT;
    }
    if (status == 0) return BOUNDED_DONE;
    if (WIFSIGNALED(status) || strstr(said, "bad_alloc") || strstr(said, "allocate memory")) {
        error_set(error, "%s crashed, or needed more than %zu MiB of memory", name,
                  job->memory >> 20);
        return BOUNDED_CRASHED;
    }
    error_set(error, "%s failed (exit status %d)%s%s", name, WEXITSTATUS(status), *said ? ": " : "",
              said);
    return BOUNDED_FAILED;
}

BoundedJob bounded_decoding_job(const char *const *arguments, const void *input, size_t input_size,
                                size_t decoded_size) {
    enum { BASE_SECONDS = 20, BYTES_A_SECOND = 2 << 20, BASE_MEMORY = 1 << 30, COPIES = 6 };
    const size_t work = input_size + decoded_size;
    return (BoundedJob){.arguments = arguments,
                        .input = input,
                        .input_size = input_size,
                        .seconds = BASE_SECONDS + (double)work / BYTES_A_SECOND,
                        .memory = BASE_MEMORY + COPIES * work,
                        .max_output = decoded_size};
}

BoundedOutcome bounded_run(const BoundedJob *job, BoundedResult *result, Error *error) {
    *result = (BoundedResult){0};
    Child child = {.slot = reserve_slot(), .ours = {-1, -1, -1}, .theirs = {-1, -1, -1}};
    const int failure = open_pipes(&child) ? start(job, &child) : errno;
    // The child's end of the input pipe stays open here, so that writing never raises SIGPIPE.
    close_end(&child.theirs[STDOUT_FILENO]);
    close_end(&child.theirs[STDERR_FILENO]);
    const BoundedOutcome outcome = failure ? BOUNDED_FAILED : attend(job, &child, result);
    const sigset_t mask = ending_hold();
    const int status = end_child(child.slot);
    ending_release(&mask);
    close_end(&child.theirs[STDIN_FILENO]);
    for (int stream = 0; stream < STREAMS; stream++) close_end(&child.ours[stream]);
    for (size_t size = strlen(result->said); size && result->said[size - 1] == '\n'; size--)
        result->said[size - 1] = '\0';
    if (!failure) return judge(job, outcome, status, result->said, error);
    error_set(error, "cannot run %s: %s", job->arguments[0], strerror(failure));
    // A folder on PATH that may not be searched turns "not found" into "not allowed".
    const bool absent = failure == ENOENT || failure == EACCES || failure == ENOTDIR;
    return absent ? BOUNDED_NOT_INSTALLED : BOUNDED_FAILED;
}

void bounded_abandon(void) {
    for (size_t i = 0; i < MAX_CHILDREN; i++) end_child(&children[i]);
}

bool bounded_memory_file(const void *bytes, size_t size, MemoryFile *file, Error *error) {
    file->descriptor = memfd_create("input", MFD_CLOEXEC);
    snprintf(file->path, sizeof file->path, "/proc/self/fd/%d", file->descriptor);
    if (file->descriptor >= 0 && write(file->descriptor, bytes, size) == (ssize_t)size) return true;
    error_set(error, "cannot make a file in memory: %s", strerror(errno));
    close_end(&file->descriptor);
    return false;
}
