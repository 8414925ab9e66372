/* What the platforms with a machine stack share. */

#include <setjmp.h>

#ifndef QS_HEAP_MIB
#define QS_HEAP_MIB (sizeof(void *) > 4 ? 4096 : 1024)
#endif
#ifndef QS_STACK_MIB
#define QS_STACK_MIB 1024
#endif

#define QS_MIB ((size_t)1 << 20)

#ifdef _MSC_VER
#include <intrin.h>
#define qs_stack_pointer() ((uintptr_t)_AddressOfReturnAddress())
#elif defined __QSCM_CC__
uintptr_t __builtin_stack(void);
#define qs_stack_pointer() __builtin_stack()
#else
#define qs_stack_pointer() ((uintptr_t)__builtin_frame_address(0))
#endif

/* Calls check the stack where signals belong to a host, and on Windows, which leaves too little
 * of it to report an overflow. Otherwise running out hits a guard. */
#if defined QS_LIBRARY || defined _WIN32
static uintptr_t qs_stack_limit;
#endif
#if defined QS_LIBRARY || defined _WIN32 || defined QS_HOSTED_ENTRY
#define qs_check_stack() \
    if (qs_unlikely(qs_stack_pointer() < qs_stack_limit)) qs_fault("out of stack")
#else
#define qs_check_stack() (void)0
#endif

/* A register that a caller relies on may hold the only pointer to a cell. */
static QS_UNSANITISED void qs_save_registers(void (*collect)(int), int is_major) {
    /* This is used after the call, which therefore cannot become a jump. */
    void (*volatile callee)(int) = collect;
#ifdef __GNUC__
    __builtin_unwind_init();
#else
    jmp_buf registers;
    setjmp(registers);
#endif
    callee(is_major);
    callee = NULL;
}

/* A slot that a frame never writes holds whatever was there before. */
static QS_UNSANITISED word qs_clear_dead_stack(void) {
    volatile uintptr_t slots[256];
    for (size_t i = 0; i < sizeof slots / sizeof *slots; i++) slots[i] = 0;
    return 0;
}

/* The C compiler cannot see through this call, so it keeps nothing in a register
 * that the callee need not save. */
static void qs_expose_roots(void (*collect)(int), int is_major) {
    void (*volatile save)(void (*)(int), int) = qs_save_registers;
    qs_clear_dead_stack();
    save(collect, is_major);
}
