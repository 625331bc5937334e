#include "reader/text/source.hpp"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "kahan/error.hpp"
#include "text/unicode.hpp"

namespace kahan {

namespace {

using namespace std::string_view_literals;

const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark, UTF-16 shows by the zero half of each ASCII character.
  const auto zeros = static_cast<std::size_t>(std::count(bytes.begin(), bytes.end(), '\0'));
  if (4 * zeros <= bytes.size()) return nullptr;
  return bytes.find('\0') % 2 == 1 ? "UTF-16LE" : "UTF-16BE";
}

/// Line by line, so that one comment in a legacy code page does not spoil a UTF-8 file.
std::u32string decode_narrow(std::string_view bytes) {
  std::u32string text;
  while (!bytes.empty()) {
    const std::string_view line =
        bytes.substr(0, std::min(bytes.find_first_of("\r\n"), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    if (std::ranges::all_of(line, [](unsigned char byte) { return byte < 0x80; })) {
      text.append(line.begin(), line.end());
    } else if (const auto unicode = decode(line, "UTF-8")) {
      text += *unicode;
    } else if (const auto windows = decode(line, "WINDOWS-1252")) {
      text += *windows;
    } else {
      for (const unsigned char byte : line) text += byte < 0x80 ? char32_t{byte} : U'\uFFFD';
    }
  }
  return text;
}

/// Control characters would garble a terminal.
std::string printable(std::u32string text) {
  std::ranges::replace_if(
      text, [](char32_t c) { return c < U' ' || (c >= 0x7F && c <= 0xA0); }, U' ');
  return to_utf8(text);
}

}  // namespace

Source::Source(std::string label, std::string_view bytes) : name(std::move(label)) {
  if (bytes.size() > max_file_bytes) {
    throw LimitError(
        fmt::format("{}: the file is past the size limit of {} MB", name, max_file_bytes >> 20U));
  }
  const char* wide = wide_encoding(bytes);
  const auto decoded = wide == nullptr ? decode_narrow(bytes) : decode(bytes, wide);
  if (!decoded || decoded->find(U'\0') != std::u32string::npos) {
    throw InputError(name +
                     ":1:1: error: this is not a text file in UTF-8, UTF-16 or Windows-1252");
  }
  char32_t previous = 0;
  for (const char32_t c : *decoded) {
    const bool ends_line = c == U'\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
    if (c != 0xFEFF && !(c == U'\n' && previous == U'\r')) text += ends_line ? U'\n' : c;
    previous = c;
  }
}

std::string Place::quoted() const {
  constexpr std::size_t longest = 60;
  return "`" + printable(source->text.substr(begin, std::min<std::size_t>(end - begin, longest))) +
         (end - begin > longest ? "…`" : "`");
}

Location Place::location() const {
  constexpr std::size_t reach = 60;
  const std::u32string& text = source->text;
  const std::size_t start = begin == 0 ? 0 : text.rfind(U'\n', begin - 1) + 1;
  const std::size_t stop = std::min(text.find(U'\n', begin), text.size());
  const std::size_t from = begin - std::min(begin - start, reach);
  const std::size_t to = std::min(stop, begin + reach);
  const std::u32string before = (from > start ? U"…" : U"") + text.substr(from, begin - from);
  const auto width =
      std::ranges::count_if(before, [](char32_t c) { return c < 0x300 || c > 0x36F; });
  const std::size_t marked =
      std::max<std::size_t>(std::min<std::size_t>(end, to), begin + 1) - begin;
  return {fmt::format("{}:{}:{}", source->name, line, begin - start + 1),
          fmt::format("\n  {}{}\n  {}^{}", printable(before + text.substr(begin, to - begin)),
                      to < stop ? "…" : "", std::string(width, ' '), std::string(marked - 1, '~'))};
}

void Warnings::add(const Place& place, const std::string& cause, const std::string& fix) {
  if (messages_.size() < most) {
    messages_.emplace(std::pair(place.source->name, place.begin),
                      place.location().message(cause, fix, "warning"));
  } else if (overflow_.empty()) {
    overflow_ =
        place.location().position + ": warning: there are more warnings, which are not shown";
  }
}

std::vector<std::string> Warnings::messages() const {
  std::vector<std::string> list;
  for (const auto& entry : messages_) list.push_back(entry.second);
  if (!overflow_.empty()) list.push_back(overflow_);
  return list;
}

void Place::fail(const std::string& cause, const std::string& fix) const {
  throw InputError(location().message(cause, fix));
}

void Place::refuse(const std::string& cause, const std::string& fix) const {
  throw LimitError(location().message(cause, fix));
}

}  // namespace kahan
