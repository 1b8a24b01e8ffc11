#pragma once

#include "cli/Session.h"
#include "unheap/driver/verify/Verdict.h"

#include <gmock/gmock.h>

namespace unheap::test {

using testing::HasSubstr;

/// A session with the modules of test/api/modules at hand.
class Workshop : public Session {
protected:
  Workshop() { std::filesystem::copy(std::filesystem::path(sourceDirectory()) / "test/api/modules", folder_.path()); }

  static process::CommandResult unheap(const std::string &arguments) { return shell("\"$0\" " + arguments); }

  static verify::Verdict verdictOf(const std::string &arguments) {
    const process::CommandResult result = unheap("verify --json " + arguments);
    return verify::parseVerdict(result.output, result.errors);
  }

  /// Writes p.c, whose first line has the includes.
  void program(const std::string &text) {
    folder_.write("prelude.h",
                  "#include <assert.h>\n#include <stdlib.h>\n#include <unheap.h>\n#define any __VERIFIER_nondet_int\n");
    folder_.write("p.c", "#include \"prelude.h\"\n" + text + "\n");
  }
};

} // namespace unheap::test
