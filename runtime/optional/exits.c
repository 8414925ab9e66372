/* The end of the runtime, in a program that has C of its own. From here on, the ways to end a
 * process that skip `atexit` save the program's output first. See process.c.
 *
 * Needs: platforms/process.c. */

#if defined QS_HEADERS && !defined QS_LIBRARY && !defined _WIN32
#undef _exit
#undef _Exit
#define _exit qs_exit_at_once
#define _Exit qs_exit_at_once
#ifdef QS_HAS_QUICK_EXIT
#define quick_exit qs_quick_exit
#endif
#endif
