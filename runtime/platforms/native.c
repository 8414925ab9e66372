/* What every platform but WebAssembly shares: the limits on memory, the check for the end of the
 * stack, and the way in which the collector gets to see the registers.
 *
 * Needs: core/contract.c. */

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

/* An executable finds the end of its stack by hitting a guard page. That needs a signal handler,
 * which a library may not install, and on Windows it leaves too little stack to report with.
 * There, each function that makes a call checks the stack instead. */
#if defined QS_LIBRARY || defined _WIN32
static uintptr_t qs_stack_limit;
#endif
#if defined QS_LIBRARY || defined _WIN32 || defined QS_HOSTED_ENTRY
#define qs_check_stack() \
    if (qs_unlikely(qs_stack_pointer() < qs_stack_limit)) qs_fault("out of stack")
#else
#define qs_check_stack() (void)0
#endif

/* A callee-saved register may hold the only pointer to a cell, so all of them are spilled to the
 * stack. */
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

/* A frame may have slots that it never writes, and those still hold what an earlier call left
 * there. Clearing them first keeps stale pointers out of later frames. */
static QS_UNSANITISED word qs_clear_dead_stack(void) {
    volatile uintptr_t slots[256];
    for (size_t i = 0; i < sizeof slots / sizeof *slots; i++) slots[i] = 0;
    return 0;
}

/* The C compiler cannot see through a call by a volatile pointer, so it must spill the
 * caller-saved registers around it. */
static void qs_expose_roots(void (*collect)(int), int is_major) {
    void (*volatile save)(void (*)(int), int) = qs_save_registers;
    qs_clear_dead_stack();
    save(collect, is_major);
}
