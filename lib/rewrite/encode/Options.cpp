#include "unheap/rewrite/encode/Encode.h"
#include "unheap/support/Error.h"

#include <array>

namespace unheap::encode {
namespace {

constexpr std::array<std::string_view, 6> encodingNames{"R", "RW", "RWf", "RWm", "space", "trace"};

} // namespace

std::string_view nameOf(Encoding encoding) { return encodingNames[indexOf(encoding)]; }

std::optional<Encoding> encodingNamed(std::string_view name) {
  for (std::size_t index = 0; index < encodingNames.size(); ++index)
    if (encodingNames[index] == name)
      return static_cast<Encoding>(index);
  return std::nullopt;
}

std::string describe(const EncodingOptions &options) {
  std::string text(nameOf(options.encoding));
  auto addIf = [&](bool isSet, const std::string &option) { text += isSet ? ' ' + option : ""; };
  addIf(options.cacheEntries == 1, "--cache");
  addIf(options.cacheEntries > 1, "--cache=" + std::to_string(options.cacheEntries));
  addIf(options.tag, "--tag");
  addIf(options.scopeVariables, "--scope-vars");
  addIf(options.regions, "--regions");
  addIf(options.dropInputs, options.dropCounter ? "--drop in,cnt" : "--drop in");
  addIf(options.dropCounter && !options.dropInputs, "--drop cnt");
  addIf(options.inputs == InputMode::Seed, "--inputs seed");
  addIf(options.inputs == InputMode::Scalars, "--inputs scalars");
  addIf(options.inputs == InputMode::History, "--inputs history");
  addIf(!options.merge, "--no-merge");
  return text;
}

bool hasProphecy(Encoding encoding) { return encoding != Encoding::Space && encoding != Encoding::Trace; }

void validate(const EncodingOptions &options) {
  if (options.cacheEntries > maxCacheEntries)
    throw Error(ErrorKind::Usage, "--cache takes at most " + std::to_string(maxCacheEntries) + " entries");
  auto requireProphecy = [&](bool isSet, const std::string &option) {
    if (isSet && !hasProphecy(options.encoding))
      throw Error(ErrorKind::Usage, option + " applies to the encodings R, RW, RWf and RWm, not to " +
                                        std::string(nameOf(options.encoding)));
  };
  requireProphecy(options.tag, "--tag");
  requireProphecy(options.scopeVariables, "--scope-vars");
  requireProphecy(options.dropInputs || options.dropCounter, "--drop");
}

} // namespace unheap::encode
