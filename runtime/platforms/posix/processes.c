/* What optional/processes.c needs of POSIX.
 *
 * Needs: base.c and optional/processes.c. */

#include <sys/wait.h>

extern char **environ;

/* The child's three streams, and a pipe on which it says why it could not start. */
enum { QS_PIPE_IN, QS_PIPE_OUT, QS_PIPE_ERRORS, QS_PIPE_FAILURE, QS_PIPE_COUNT };

static char **qs_own_environment(void) { return environ; }

static int qs_names_agree(const char *a, const char *b, size_t length) {
    return !strncmp(a, b, length);
}

static void qs_close_end(int *end) {
    if (*end >= 0) close(*end);
    *end = -1;
}

/* Neither end is inherited, or has the number of a standard stream that was closed. */
static int qs_open_pipe(int ends[2]) {
    int made[2];
    if (pipe(made) < 0) return -1;
    for (int i = 0; i < 2; i++) ends[i] = fcntl(made[i], F_DUPFD_CLOEXEC, 3), close(made[i]);
    return ends[0] < 0 || ends[1] < 0 ? (errno = EMFILE, -1) : 0;
}

/* Like `execvp`, which would hand a file with no `#!` to a shell. It returns only on failure. */
static void qs_execute(char **words, char **environment) {
    const char *name = words[0], *folders = "/bin:/usr/bin";
    if (!*name || strchr(name, '/')) {
        execve(name, words, environment);
        return;
    }
    for (char **entry = environment; *entry; entry++)
        if (!strncmp(*entry, "PATH=", 5)) folders = *entry + 5;
    int cause = ENOENT;
    do {
        char path[4096];
        size_t length = strcspn(folders, ":");
        if (length + strlen(name) + 2 <= sizeof path) {
            memcpy(path, folders, length);
            path[length] = '/';
            strcpy(path + length + (length > 0), name);
            execve(path, words, environment);
            if (errno == EACCES) cause = EACCES;
            else if (errno != ENOENT && errno != ENOTDIR) return;
        }
        folders += length;
    } while (*folders++);
    errno = cause;
}

/* This runs in the child, where nothing may allocate. */
static void qs_become(struct qs_process *process, int pipes[][2]) {
    for (int stream = 0; stream < 3 && !process->shares_streams; stream++)
        dup2(pipes[stream][stream != QS_PIPE_IN], stream);
    if (!process->folder || chdir(process->folder) == 0)
        qs_execute(process->words, process->environment);
    unsigned char error = (unsigned char)errno;
    qs_write(pipes[QS_PIPE_FAILURE][1], &error, 1);
    _exit(127);
}

/* Feeds the child and drains both of its outputs together, so that neither side waits for ever.
 * We keep the reading end of its input open, because a write would otherwise raise SIGPIPE in a
 * library's host. So once its outputs have ended, only its exit shows that it will read no more.
 * Gives whether that exit has been seen. */
static int qs_exchange(struct qs_process *process, int pipes[][2], pid_t child, int *status) {
    int *input = &pipes[QS_PIPE_IN][1];
    int *outputs[2] = {&pipes[QS_PIPE_OUT][0], &pipes[QS_PIPE_ERRORS][0]};
    fcntl(*input, F_SETFL, O_NONBLOCK);
    for (size_t sent = 0;;) {
        int is_silent = *outputs[0] < 0 && *outputs[1] < 0;
        if (sent == process->input_size) qs_close_end(input);
        if (is_silent && *input < 0) return 0;
        if (is_silent && waitpid(child, status, WNOHANG) != 0) return 1;
        struct pollfd waits[3] = {{*outputs[0], POLLIN, 0}, {*outputs[1], POLLIN, 0},
                                  {*input, POLLOUT, 0}};
        if (poll(waits, 3, is_silent ? 5 : -1) <= 0) continue;
        for (int i = 0; i < 2; i++)
            if (waits[i].revents && !qs_capture(&process->captured[i], *outputs[i]))
                qs_close_end(outputs[i]);
        if (!waits[2].revents) continue;
        ssize_t count = write(*input, process->input + sent, process->input_size - sent);
        if (count > 0) sent += (size_t)count;
    }
}

static int qs_run_to_end(struct qs_process *process) {
    int pipes[QS_PIPE_COUNT][2], is_ready = 1, status = 0, has_ended = 0;
    memset(pipes, -1, sizeof pipes);
    for (int i = 0; i < QS_PIPE_COUNT && is_ready; i++) is_ready = qs_open_pipe(pipes[i]) == 0;
    pid_t child = is_ready ? fork() : -1;
    if (child == 0) qs_become(process, pipes);
    unsigned char error = child < 0 ? (unsigned char)errno : 0;
    for (int i = QS_PIPE_OUT; i < QS_PIPE_COUNT; i++) qs_close_end(&pipes[i][1]);
    if (child > 0 && qs_read(pipes[QS_PIPE_FAILURE][0], &error, 1) <= 0)
        has_ended = qs_exchange(process, pipes, child, &status);
    for (int i = 0; i < QS_PIPE_COUNT; i++) qs_close_end(&pipes[i][0]), qs_close_end(&pipes[i][1]);
    while (child > 0 && !has_ended && waitpid(child, &status, 0) < 0)
        if (errno != EINTR) return -1;
    process->status = (word)(WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
    return error ? (errno = error, -1) : 0;
}
