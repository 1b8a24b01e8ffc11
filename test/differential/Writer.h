#pragma once

#include <initializer_list>
#include <optional>
#include <random>
#include <string>

namespace unheap::differential {

/// Collects a program's text and makes its random choices. In the text, `@` stands for the seed.
class Writer {
public:
  /// With `plantedSite`, that call of `site` gives a faulty text. Everything else is the same with or without it.
  Writer(std::uint64_t seed, std::optional<unsigned> plantedSite) : seed_(seed), random_(seed), planted_(plantedSite) {}

  unsigned below(unsigned limit) { return random_() % limit; }
  bool oneIn(unsigned count) { return below(count) == 0; }
  std::string number(unsigned low, unsigned high) { return std::to_string(low + below(high - low + 1)); }
  std::string pick(std::initializer_list<std::string> options) { return options.begin()[below(options.size())]; }

  /// A place where a bug can be planted.
  std::string site(const std::string &correct, std::initializer_list<std::string> faulty);
  unsigned siteCount() const { return siteCount_; }

  // Braces fix the order in which the pieces, and so the random choices, are evaluated.
  using Pieces = std::initializer_list<std::string>;
  static std::string join(Pieces pieces);
  /// A line before `main`, or a line in it.
  void declare(Pieces pieces) { declarations_ += join(pieces) + "\n"; }
  void line(Pieces pieces) { body_ += "  " + join(pieces) + "\n"; }

  std::string text() const;

private:
  std::uint64_t seed_;
  std::mt19937_64 random_;
  std::optional<unsigned> planted_;
  unsigned siteCount_ = 0;
  std::string declarations_;
  std::string body_;
};

void writeListProgram(Writer &writer);
void writeTreeProgram(Writer &writer);
void writeArrayProgram(Writer &writer);
void writeRandomStatements(Writer &writer);

/// Declares `n` if need be, and gives the head of a loop that counts its rounds in `i`: a few, or any number.
std::string writeLoopHead(Writer &writer);

} // namespace unheap::differential
