/* What native-library.c needs of Windows.
 *
 * Needs: base.c and platforms/library.c. */

#ifdef QS_DLL
#define QS_PUBLIC __declspec(dllexport)
#else
#define QS_PUBLIC
#endif

typedef jmp_buf qs_escape;
#define qs_set_jump(escape) setjmp(escape)
#define qs_jump(escape) longjmp(escape, 1)

static SRWLOCK qs_turn = SRWLOCK_INIT;
#define qs_lock() AcquireSRWLockExclusive(&qs_turn)
#define qs_try_lock() TryAcquireSRWLockExclusive(&qs_turn)
#define qs_unlock() ReleaseSRWLockExclusive(&qs_turn)
#define qs_acquire(flag) (flag)
#define qs_publish(flag, value) (MemoryBarrier(), (flag) = (value))
#define qs_is_forked_call 0

/* native-library.c defines this. In a DLL, `atexit` runs it when that is unloaded. */
static void qs_unload(void);

static void qs_watch_process(void) {
    static volatile LONG is_watched;
    if (!InterlockedExchange(&is_watched, 1)) atexit(qs_unload);
}

static DWORD qs_key;

static void WINAPI qs_free_thread_data(void *data) { free(data); }

#define qs_make_key() ((qs_key = FlsAlloc(qs_free_thread_data)) != FLS_OUT_OF_INDEXES)
#define qs_delete_key() FlsFree(qs_key)
#define qs_get_key() FlsGetValue(qs_key)
#define qs_set_key(data) FlsSetValue(qs_key, data)

static void qs_find_stack(uintptr_t *low, uintptr_t *high) {
    enum { GUARD_BYTES = 32 << 10 };
    MEMORY_BASIC_INFORMATION about;
    if (!VirtualQuery((void *)qs_stack_pointer(), &about, sizeof about)) return;
    *low = (uintptr_t)about.AllocationBase + GUARD_BYTES;
    *high = (uintptr_t)about.BaseAddress + about.RegionSize;
}

static char *qs_reserve_heap(size_t *size) {
    while (!qs_reserve_pages(*size) && *size > 8 * QS_PAGE_BYTES) *size /= 4;
    return qs_committed;
}

#define qs_unreserve(memory, size) VirtualFree(memory, 0, MEM_RELEASE)

static int qs_extend_heap(const char *end) { return qs_is_within_limit(end) && qs_commit(end); }
