/* What native-library.c needs of Windows. */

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
#define qs_unlock() ReleaseSRWLockExclusive(&qs_turn)

static INIT_ONCE qs_key_once = INIT_ONCE_STATIC_INIT;
static DWORD qs_key;

static void WINAPI qs_free_thread_data(void *data) { free(data); }

static BOOL WINAPI qs_make_key(INIT_ONCE *once, void *parameter, void **context) {
    return (qs_key = FlsAlloc(qs_free_thread_data)) != FLS_OUT_OF_INDEXES;
}

static void *qs_thread_data(void) {
    return InitOnceExecuteOnce(&qs_key_once, qs_make_key, NULL, NULL) ? FlsGetValue(qs_key) : NULL;
}

#define qs_set_thread_data(data) FlsSetValue(qs_key, data)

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
