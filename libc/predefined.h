/* Read before every file. */
#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 199901L
#define __QSCM_CC__ 1
#define __CHAR_BIT__ 8
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__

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
#define __volatile volatile
#define __const const
#define __const__ const
#define __signed__ signed
#define __thread
#define _Thread_local
#define __typeof __typeof__
#define __alignof _Alignof
#define __alignof__ _Alignof
#define __FUNCTION__ __func__
#define __PRETTY_FUNCTION__ __func__
#define __builtin_expect(value, expected) (value)
#define __builtin_offsetof(type, member) ((__SIZE_TYPE__)&((type *)0)->member)
#define __builtin_constant_p(value) 0
#define __builtin_unreachable() ((void)0)
