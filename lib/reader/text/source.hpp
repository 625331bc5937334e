#pragma once
// A user's text, and errors that point into it.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "system/location.hpp"

namespace kahan {

constexpr std::size_t max_file_bytes = std::size_t{16} << 20U;

struct Source {
  /// Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, and turns every kind of line end into '\n'.
  Source(std::string label, std::string_view bytes);

  std::string name;
  std::u32string text;
};

/// A stretch of a source, which must outlive it.
struct Place {
  const Source* source = nullptr;
  // A large file has a million places, and a file's size is limited.
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  int line = 1;

  Place() = default;
  Place(const Source* in, std::size_t from = 0, std::size_t to = 0, int on_line = 1)
      : source(in), begin(from), end(to), line(on_line) {}

  [[nodiscard]] Place through(const Place& last) const {
    return {source, begin, std::max(end, last.end), line};
  }
  /// The text on one line, cut short if it is long.
  [[nodiscard]] std::string quoted() const;
  [[nodiscard]] Location location() const;
  /// Throws InputError.
  [[noreturn]] void fail(const std::string& cause, const std::string& fix = {}) const;
  /// Throws LimitError.
  [[noreturn]] void refuse(const std::string& cause, const std::string& fix = {}) const;
};

/// Places that are read in one way, and have a likely second meaning.
class Warnings {
 public:
  /// Each place is warned of once. `fix` says how to write either meaning.
  void add(const Place& place, const std::string& cause, const std::string& fix);
  void add(Warnings& more) {
    messages_.merge(more.messages_);
    overflow_ += more.overflow_;
  }
  /// In the order of the text.
  [[nodiscard]] std::vector<std::string> messages() const;

 private:
  static constexpr std::size_t most = 50;
  std::map<std::pair<std::string, std::size_t>, std::string> messages_;
  std::string overflow_;
};

}  // namespace kahan
