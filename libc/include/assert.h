/* Assertions. Each inclusion looks at NDEBUG again. */
void __assertion_failed(const char *condition, const char *file, int line);

#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition) \
    ((condition) ? (void)0 : __assertion_failed(#condition, __FILE__, __LINE__))
#endif
