/* Made by `qscm compile --library`.
 *
 * Any thread may call these, and calls take turns. After a fault a call gives 0 or NULL.
 * A string that a call gives lasts until that thread's next call. */

#ifndef QSCM_NAME_H
#define QSCM_NAME_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The message if this thread's last call faulted, or else NULL. */
const char *NAME_error(void);

/* Limits the heap, and how much of a caller's stack may be used. 0 leaves a limit as it is. */
void NAME_set_limits(size_t heap_bytes, size_t stack_bytes);

/* Frees all memory, so that the next call starts afresh. From inside a call, it only gives 0. */
int NAME_release_memory(void);

/* The exports. */
@

#ifdef __cplusplus
}
#endif

#endif
