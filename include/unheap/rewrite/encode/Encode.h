#pragma once

#include "unheap/ir/Program.h"

namespace unheap::encode {

enum class Encoding { R, RW, RWf, RWm, Space, Trace };

/// How the values of nondet calls that can run again become inputs.
enum class InputMode {
  Arrays,
  Seed,
  Scalars, ///< They do not: only values drawn at most once are inputs. Sound, incomplete.
  History, ///< As `Scalars`, but a number records the values so far that matter only as 0 or not. Sound, incomplete.
};

struct EncodingOptions {
  Encoding encoding = Encoding::RW;
  unsigned cacheEntries = 0;
  bool tag = false;
  bool scopeVariables = false;
  bool regions = false;
  bool dropInputs = false;
  bool dropCounter = false;
  InputMode inputs = InputMode::Arrays;
  bool merge = true;
  bool operator==(const EncodingOptions &) const = default;
};

struct EncodedProgram {
  ir::Program program;
  /// Why a violation of the encoded program may be none of the original. Empty when the encoding is exact.
  std::vector<std::string> approximations;
};

/// Brings an object-level program to normal form, in which every access is to a whole object.
ir::Program normalise(ir::Program objects, bool merge);

/// Normalises, determinises and encodes an object-level program, giving one at the integer level.
EncodedProgram encodeHeap(ir::Program objects, const EncodingOptions &options);

/// `R`, `RW`, `RWf`, `RWm`, `space` or `trace`.
std::string_view nameOf(Encoding encoding);
std::optional<Encoding> encodingNamed(std::string_view name);

/// Whether it is R or one of the RW family, to which tags, scope variables and dropped arguments apply.
bool hasProphecy(Encoding encoding);

inline constexpr unsigned maxCacheEntries = 256;

/// Throws a usage `Error` for an extension that does not apply to the encoding.
void validate(const EncodingOptions &options);

/// The options as the command line spells them, as in `RWf --cache --tag`.
std::string describe(const EncodingOptions &options);

} // namespace unheap::encode
