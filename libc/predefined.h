/* Read before every file. */
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 199901L

/* Output depends on the source alone. */
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"

/* GNU C's spellings. */
#define __extension__
#define __inline inline
#define __inline__ inline
#define __restrict restrict
#define __restrict__ restrict
#define __volatile__ volatile
#define __alignof__ _Alignof
#define __FUNCTION__ __func__
#define __PRETTY_FUNCTION__ __func__
#define __SIZE_TYPE__ unsigned int
#define __PTRDIFF_TYPE__ int
#define __builtin_expect(value, expected) (value)
