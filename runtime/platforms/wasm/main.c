/* The start and end of a WASI command.
 *
 * Needs: base.c and platforms/process.c. */

static void qs_halt(int status) { qs_end_process(status); }

/* In place of the C library's, for a host that has stopped the program. */
void __flush(void) { qs_flush(), (void)qs_flush_files(); }

#ifdef QS_IMPORTS
#pragma wasm_export qs_allocate_for_host "qscm_allocate"
#endif

int main(int count, char **arguments) {
    qs_set_arguments(count, arguments);
    qs_run_and_exit(qs_prepare_heap(), QS_HEAP_BYTES);
}
