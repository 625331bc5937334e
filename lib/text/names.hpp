#pragma once
// What names mean, apart from any file.

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace kahan {

/// `alpha` for α; nothing for any other kind of character.
std::optional<std::string_view> greek_name(char32_t letter);
/// Whether this is a Greek letter spelled out, such as `alpha`, `Omega` or `varphi`.
bool is_greek(std::string_view name);
/// `sin`, `Exp` and their kin, which must never be taken for parameters.
bool is_function(std::string_view name);

std::string lower_case(std::string_view text);
/// The words between the spaces of a text.
std::set<std::string> set_of_words(const std::string& text);

/// A name's leading letters, and its trailing number if that is all the rest: x and 12 in `x_12`.
struct NameParts {
  std::string stem;
  std::optional<long> index;
};
NameParts parts_of(std::string_view name);

/// One key for the spellings of one name: `x_1` and `x1` are the same.
std::string key_of(std::string_view name);

/// "did you mean `…`?" for the nearest candidate, if one is near; otherwise `fallback`.
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates,
                       std::string fallback = {});

}  // namespace kahan
