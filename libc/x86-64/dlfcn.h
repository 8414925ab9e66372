/* A static executable can load no library. */
#pragma once

enum { RTLD_LOCAL, RTLD_LAZY, RTLD_NOW, RTLD_GLOBAL = 256 };

static inline void *dlopen(const char *path, int flags) { return 0; }
static inline void *dlsym(void *library, const char *name) { return 0; }
static inline int dlclose(void *library) { return -1; }
static inline char *dlerror(void) { return "a static executable can load no library"; }
