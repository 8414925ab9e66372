/* What is known of a file. WebAssembly has no permissions to change. */
#pragma once

#include <time.h>

struct stat {
    dev_t st_dev;
    ino_t st_ino;
    nlink_t st_nlink;
    mode_t st_mode, st_uid, st_gid;
    dev_t st_rdev;
    off_t st_size, st_blksize, st_blocks;
    struct timespec st_atim, st_mtim, st_ctim;
    long __spare[3];
};

#define st_atime st_atim.tv_sec
#define st_mtime st_mtim.tv_sec
#define st_ctime st_ctim.tv_sec

enum { S_IFIFO = 010000, S_IFCHR = 020000, S_IFDIR = 040000, S_IFREG = 0100000, S_IFLNK = 0120000 };
enum { S_IFMT = 0170000, S_IRWXU = 0700, S_IRUSR = 0400, S_IWUSR = 0200, S_IXUSR = 0100 };
enum { S_IRWXG = 070, S_IRGRP = 040, S_IWGRP = 020, S_IXGRP = 010 };
enum { S_IRWXO = 07, S_IROTH = 04, S_IWOTH = 02, S_IXOTH = 01 };

#define S_ISREG(mode) (((mode) & S_IFMT) == S_IFREG)
#define S_ISDIR(mode) (((mode) & S_IFMT) == S_IFDIR)
#define S_ISLNK(mode) (((mode) & S_IFMT) == S_IFLNK)
#define S_ISCHR(mode) (((mode) & S_IFMT) == S_IFCHR)
#define S_ISFIFO(mode) (((mode) & S_IFMT) == S_IFIFO)

int stat(const char *path, struct stat *about), lstat(const char *path, struct stat *about);
int fstat(int descriptor, struct stat *about), mkdir(const char *path, mode_t mode);
int chmod(const char *path, mode_t mode), fchmod(int descriptor, mode_t mode);
