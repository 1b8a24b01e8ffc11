#pragma once

#include "unheap/support/Error.h"

#include <llvm/Support/JSON.h>

// A record is stored as a JSON object. A function `describe(io, record)` lists its members once, for both the writer
// and the reader, with `io.member` or, for one that is left out when it is empty, `io.optional`.
namespace unheap::proof {

class RecordWriter {
public:
  explicit RecordWriter(llvm::json::OStream &out) : out_(out) {}

  template <typename T> void member(llvm::StringRef key, T &value) {
    out_.attributeBegin(key);
    write(value);
    out_.attributeEnd();
  }
  template <typename T> void optional(llvm::StringRef key, T &value) {
    if constexpr (requires { value.empty(); }) {
      if (!value.empty())
        member(key, value);
    } else if (value) {
      member(key, value);
    }
  }

  template <typename T> T present(T value) const { return value; }

  template <typename T> void write(T &value) {
    if constexpr (std::is_integral_v<T>)
      out_.value(value);
    else if constexpr (std::is_same_v<T, std::string>)
      out_.value(llvm::json::isUTF8(value) ? value : llvm::json::fixUTF8(value));
    else if constexpr (requires { value.begin(); })
      out_.array([&] { llvm::for_each(value, [&](auto &element) { write(element); }); });
    else
      out_.object([&] { describe(*this, value); });
  }

private:
  llvm::json::OStream &out_;
};

/// Throws a usage `Error` for a member that is missing or has the wrong type.
class RecordReader {
public:
  explicit RecordReader(const llvm::json::Object &object) : object_(object) {}

  template <typename T> void member(llvm::StringRef key, T &value) {
    key_ = key;
    read(*present(object_.get(key)), value);
  }
  template <typename T> void optional(llvm::StringRef key, T &value) {
    if (object_.get(key) != nullptr)
      member(key, value);
  }

  /// Blames the last member unless the value is true.
  template <typename T> T present(T value) const {
    if (!value)
      throw Error(ErrorKind::Usage, "the proof's '" + key_.str() + "' is missing or has a wrong value");
    return value;
  }

private:
  template <typename T> void read(const llvm::json::Value &in, T &value) {
    if constexpr (std::is_same_v<T, bool>) {
      value = *present(in.getAsBoolean());
    } else if constexpr (std::is_unsigned_v<T>) {
      present(*present(in.getAsUINT64()) <= std::numeric_limits<T>::max());
      value = *in.getAsUINT64();
    } else if constexpr (std::is_same_v<T, std::string>) {
      value = *present(in.getAsString());
    } else if constexpr (requires { value.begin(); }) {
      for (const llvm::json::Value &element : *present(in.getAsArray()))
        read(element, value.emplace_back());
    } else {
      RecordReader nested(*present(in.getAsObject()));
      describe(nested, value);
    }
  }

  const llvm::json::Object &object_;
  llvm::StringRef key_;
};

/// The choices of the lowering that every kind of proof but a bound records, as its member `lowering`.
template <typename Holder> struct LoweringOf {
  Holder &holder;
};
template <typename Io, typename Holder> void describe(Io &io, LoweringOf<Holder> &lowering) {
  io.member("assume_non_null", lowering.holder.assumeNonNull);
  io.member("assume_no_overflow", lowering.holder.assumeNoOverflow);
}
template <typename Io, typename Holder> void describeLowering(Io &io, Holder &holder) {
  LoweringOf<Holder> lowering{holder};
  io.member("lowering", lowering);
}

} // namespace unheap::proof
