/* WASI has no processes. std/process has the message for this number.
 *
 * Needs: optional/files.c. */

static word qs_os_run(word flags, word request, word size) { return qs_fail_with(11); }
