/* Descriptors, paths and processes. WebAssembly lacks those after `usleep`. */
#pragma once

#include <sys/types.h>

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
enum { STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO };
enum { F_OK, X_OK, W_OK, R_OK = 4, _SC_PAGESIZE = 30 };

ssize_t read(int descriptor, void *bytes, size_t size);
ssize_t write(int descriptor, const void *bytes, size_t size);
ssize_t pread(int descriptor, void *bytes, size_t size, off_t offset);
ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset);
ssize_t readlink(const char *path, char *target, size_t size);
off_t lseek(int descriptor, off_t offset, int whence);
int close(int descriptor), isatty(int descriptor), fsync(int descriptor), fdatasync(int descriptor);
int ftruncate(int descriptor, off_t size), fchown(int descriptor, uid_t user, gid_t group);
int unlink(const char *path), rmdir(const char *path), access(const char *path, int mode);
char *getcwd(char *path, size_t size);
long sysconf(int name);
void _exit(int status);
unsigned sleep(unsigned seconds);
int usleep(useconds_t microseconds);

extern char **environ;
pid_t getpid(void), fork(void);
uid_t getuid(void), geteuid(void);
int chdir(const char *path), pipe(int ends[2]), dup(int descriptor), dup2(int from, int to);
int execve(const char *path, char *const arguments[], char *const environment[]);
int execvp(const char *name, char *const arguments[]);
