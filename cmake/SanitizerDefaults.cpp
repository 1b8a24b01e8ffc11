// Linked into every instrumented program. The options are not put in the environment, because the tests also compile
// buggy C with sanitizers, and must see those reports as usual.

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)

/// LLVM's inline allocators would poison memory that its uninstrumented library then hands out again. The quarantine is
/// small so that limits on memory keep their meaning.
extern "C" const char *__asan_default_options() {
  return "allow_user_poisoning=0:quarantine_size_mb=16:log_path='" UNHEAP_SANITIZER_LOG "'";
}

extern "C" const char *__ubsan_default_options() { return "print_stacktrace=1:log_path='" UNHEAP_SANITIZER_LOG "'"; }

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
