/* The system's types. */
#pragma once

#include <stddef.h>

typedef __PTRDIFF_TYPE__ ssize_t;
typedef __INT64_TYPE__ off_t, time_t, clock_t, blksize_t, blkcnt_t, suseconds_t;
typedef unsigned __INT64_TYPE__ dev_t, ino_t, nlink_t;
typedef unsigned mode_t, uid_t, gid_t, useconds_t;
typedef int pid_t, clockid_t;
