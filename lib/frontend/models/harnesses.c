/* What harnesses for CBMC, KLEE, SeaHorn, SV-COMP and libFuzzer call, as far as C can say it. */

void __VERIFIER_nondet_memory(void *block, size_t size) { memmove(block, __unheap_input_block("memory", size, 1), size); }

void __CPROVER_havoc_slice(void *block, size_t size) { __VERIFIER_nondet_memory(block, size); }
void __CPROVER_havoc_object(void *pointer) {
  __VERIFIER_nondet_memory((char *)pointer - __unheap_offset_in_block(pointer), __unheap_size_of_block(pointer));
}
void __CPROVER_printf(const char *format, ...) {}
void __CPROVER_cover(_Bool condition) {}
void __CPROVER_atomic_begin(void) {}
void __CPROVER_atomic_end(void) {}
void __VERIFIER_atomic_begin(void) {}
void __VERIFIER_atomic_end(void) {}

void klee_make_symbolic(void *block, size_t size, const char *name) { __VERIFIER_nondet_memory(block, size); }
int klee_int(const char *name) { return __unheap_input("klee_int"); }
int klee_range(int begin, int end, const char *name) {
  int value = klee_int(name);
  __unheap_assume(begin <= value && value < end);
  return value;
}
size_t klee_choose(size_t count) {
  size_t value = __unheap_input_size("klee_choose");
  __unheap_assume(value < count);
  return value;
}
void klee_silent_exit(int status) { __unheap_assume(0); }
void klee_prefer_cex(void *object, size_t condition) {}
void klee_print_expr(const char *message, ...) {}
void klee_warning(const char *message) {}
void klee_warning_once(const char *message) {}

void memhavoc(void *block, size_t size) { __VERIFIER_nondet_memory(block, size); }
void sea_printf(const char *format, ...) {}

/* As libFuzzer does, it passes a heap block of exactly the input's size, and frees it afterwards. */
void *__unheap_fuzzer_input(size_t size) {
  __unheap_assume(size <= __PTRDIFF_MAX__);
  void *data = __unheap_aligned_malloc(size, 1);
  __unheap_assume(data != 0);
  return memmove(data, __unheap_input_block("fuzzer input", size, 1), size);
}
size_t __unheap_fuzzer_input_size(void) { return __unheap_input_size("size of the input"); }
