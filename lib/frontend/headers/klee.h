/* The part of KLEE's interface that unheap understands. It is found as <klee/klee.h> where KLEE's own is not. */
#pragma once
#include <stddef.h>
#include <stdint.h>

void klee_make_symbolic(void *block, size_t size, const char *name);
int klee_int(const char *name);
int klee_range(int begin, int end, const char *name);
uintptr_t klee_choose(uintptr_t count);
void klee_assume(uintptr_t condition);
void klee_prefer_cex(void *object, uintptr_t condition);
void klee_print_expr(const char *message, ...);
void klee_warning(const char *message);
void klee_warning_once(const char *message);
__attribute__((noreturn)) void klee_silent_exit(int status);
__attribute__((noreturn)) void klee_abort(void);
__attribute__((noreturn)) void klee_report_error(const char *file, int line, const char *message, const char *suffix);
void klee_assert(_Bool condition);
