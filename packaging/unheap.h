/* The functions through which a C program talks to unheap.
 *
 * Do not define them. unheap knows what they mean, and `unheap verify --harness` writes definitions that make the
 * compiled program show a bug. State what must hold with assert() from <assert.h>, or by calling reach_error(). */

#ifndef UNHEAP_H
#define UNHEAP_H

#include <stddef.h>

/* Each call returns any value of its type. A verdict of "safe" holds for all of them. */
_Bool __VERIFIER_nondet_bool(void);
char __VERIFIER_nondet_char(void);
unsigned char __VERIFIER_nondet_uchar(void);
short __VERIFIER_nondet_short(void);
unsigned short __VERIFIER_nondet_ushort(void);
int __VERIFIER_nondet_int(void);
unsigned __VERIFIER_nondet_uint(void);
long __VERIFIER_nondet_long(void);
unsigned long __VERIFIER_nondet_ulong(void);
long long __VERIFIER_nondet_longlong(void);
unsigned long long __VERIFIER_nondet_ulonglong(void);
size_t __VERIFIER_nondet_size_t(void);
float __VERIFIER_nondet_float(void);
double __VERIFIER_nondet_double(void);

/* Runs in which the condition is false are left out: they end here, harmlessly. */
void __VERIFIER_assume(int condition);

#ifndef assume
#define assume(condition) __VERIFIER_assume(!!(condition))
#endif

/* A call violates unreach-call. */
void reach_error(void);

#endif
