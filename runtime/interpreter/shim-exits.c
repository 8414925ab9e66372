/* The second file of every shim. It takes the place of the functions that end a process, for the
 * C in that shim alone, so that guard.c can save the program's output or spare a host.
 *
 * It is a file of its own, and its definitions are weak, so that the user's C may have these names
 * for something else. It includes no header, because one might redirect them. */

#ifdef __cplusplus
extern "C" {
#endif

/* As in guard.c. */
enum { QS_EXIT, QS_QUICK_EXIT, QS_EXIT_AT_ONCE };

/* The interpreter sets this when it loads the shim. It does not return. */
__attribute__((visibility("default"))) void (*qs_end_hook)(int way, int status);

#define QS_REPLACE(name, way)                                               \
    __attribute__((weak, visibility("hidden"))) void name(int status) {     \
        for (;;) qs_end_hook(way, status);                                  \
    }

QS_REPLACE(exit, QS_EXIT)
QS_REPLACE(quick_exit, QS_QUICK_EXIT)
QS_REPLACE(_exit, QS_EXIT_AT_ONCE)
QS_REPLACE(_Exit, QS_EXIT_AT_ONCE)

#ifdef __cplusplus
}
#endif
