/* The start and end of a WASI command. */

static void qs_halt(int status) { qs_end_process(status); }

#ifdef QS_IMPORTS
#pragma wasm_export qs_allocate_for_host "qscm_allocate"
#endif

int main(int count, char **arguments) {
    qs_set_arguments(count, arguments);
    qs_share_heap();
    qs_run_and_exit(qs_end_of_memory(), (size_t)QS_HEAP_MIB << 20);
}
