/* Waits for processes. */
#pragma once

#include <sys/types.h>

#define WNOHANG 1
#define WTERMSIG(status) ((status) & 127)
#define WEXITSTATUS(status) ((status) >> 8 & 255)
#define WIFEXITED(status) (WTERMSIG(status) == 0)
#define WIFSIGNALED(status) (WTERMSIG(status) % 127 != 0)

pid_t waitpid(pid_t process, int *status, int flags);
