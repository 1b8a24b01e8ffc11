#include "common/Source.h"

#include "common/TemporaryFolder.h"

#include <llvm/Support/raw_ostream.h>

namespace unheap::test {

ir::Program programOf(std::string_view source, frontend::FrontendOptions options) {
  constexpr std::string_view prelude = R"(
    #define NULL ((void *)0)
    #define nondet() __VERIFIER_nondet_int()
    void *malloc(__SIZE_TYPE__);
    void *calloc(__SIZE_TYPE__, __SIZE_TYPE__);
    void free(void *), abort(void), exit(int), reach_error(void), assert(int), assume(int);
    int __VERIFIER_nondet_int(void);
  )";
  TemporaryFolder folder;
  options.files.push_back(folder.write("test.c", source));
  options.clangArguments.insert(options.clangArguments.end(), {"-w", "-include", folder.write("prelude.h", prelude)});
  return frontend::translate(options, llvm::errs());
}

} // namespace unheap::test
