/* Lists folders. */
#pragma once

#include <sys/types.h>

typedef struct __folder DIR;
struct dirent { ino_t d_ino; off_t d_off; unsigned short d_reclen; char d_type, d_name[256]; };

DIR *opendir(const char *path);
struct dirent *readdir(DIR *folder);
int closedir(DIR *folder);
