/* What unheap understands of SeaHorn. It is found as <seahorn/seahorn.h> where that of SeaHorn is not. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void __VERIFIER_error(void);
void __VERIFIER_assume(int condition);
void __SEA_assume(bool condition);
bool sea_is_dereferenceable(const void *pointer, intptr_t size);
void sea_printf(const char *format, ...);

#define assume(condition) __SEA_assume(condition)
#define sassert(condition) ((condition) ? (void)0 : __VERIFIER_error())
