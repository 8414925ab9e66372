/* Error numbers, which are WASI's. */
#pragma once

extern int errno;

#define EACCES 2
#define EAGAIN 6
#define EBADF 8
#define EDOM 18
#define EEXIST 20
#define EINTR 27
#define EINVAL 28
#define EIO 29
#define EISDIR 31
#define EMFILE 33
#define ENFILE 41
#define ENOENT 44
#define ENOMEM 48
#define ENOSPC 51
#define ENOTDIR 54
#define ENOTEMPTY 55
#define ENOTSUP 58
#define EPERM 63
#define EPIPE 64
#define ERANGE 68
