#include "text/names.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstddef>
#include <iterator>
#include <numeric>
#include <sstream>

namespace kahan {

namespace {

using namespace std::string_view_literals;

/// In Unicode's order, from α and from Α.
constexpr std::array small_greek{"alpha"sv,   "beta"sv, "gamma"sv,    "delta"sv, "epsilon"sv,
                                 "zeta"sv,    "eta"sv,  "theta"sv,    "iota"sv,  "kappa"sv,
                                 "lambda"sv,  "mu"sv,   "nu"sv,       "xi"sv,    "omicron"sv,
                                 "pi"sv,      "rho"sv,  "varsigma"sv, "sigma"sv, "tau"sv,
                                 "upsilon"sv, "phi"sv,  "chi"sv,      "psi"sv,   "omega"sv};
constexpr std::array capital_greek{"Alpha"sv,   "Beta"sv, "Gamma"sv, "Delta"sv, "Epsilon"sv,
                                   "Zeta"sv,    "Eta"sv,  "Theta"sv, "Iota"sv,  "Kappa"sv,
                                   "Lambda"sv,  "Mu"sv,   "Nu"sv,    "Xi"sv,    "Omicron"sv,
                                   "Pi"sv,      "Rho"sv,  "Sigma"sv, "Sigma"sv, "Tau"sv,
                                   "Upsilon"sv, "Phi"sv,  "Chi"sv,   "Psi"sv,   "Omega"sv};
constexpr std::array greek_variants{"varepsilon"sv, "vartheta"sv, "varphi"sv, "varrho"sv,
                                    "varpi"sv};
constexpr std::array functions{
    "sin"sv,    "cos"sv,    "tan"sv,      "cot"sv,    "sec"sv,    "csc"sv,    "sinh"sv,  "cosh"sv,
    "tanh"sv,   "coth"sv,   "sech"sv,     "arcsin"sv, "arccos"sv, "arctan"sv, "asin"sv,  "acos"sv,
    "atan"sv,   "exp"sv,    "log"sv,      "ln"sv,     "abs"sv,    "sign"sv,   "sgn"sv,   "min"sv,
    "max"sv,    "sum"sv,    "det"sv,      "diff"sv,   "pow"sv,    "asinh"sv,  "acosh"sv, "atanh"sv,
    "arsinh"sv, "arcosh"sv, "artanh"sv,   "csch"sv,   "sinc"sv,   "erf"sv,    "erfc"sv,  "cbrt"sv,
    "floor"sv,  "ceil"sv,   "heaviside"sv};

bool is_among(std::string_view name, const auto& list) {
  return std::ranges::find(list, name) != list.end();
}

/// Edits of one character, and swaps of two neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(d[0].begin(), d[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    d[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      d[i][j] = std::min(
          {d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d.back().back();
}

}  // namespace

std::optional<std::string_view> greek_name(char32_t letter) {
  if (letter >= U'α' && letter <= U'ω') return small_greek.at(letter - U'α');
  if (letter >= U'Α' && letter <= U'Ω') return capital_greek.at(letter - U'Α');
  switch (letter) {
    case U'\u00B5': return "mu";
    case U'\u2126': return "Omega";
    case U'\u03F5': return "varepsilon";
    case U'\u03D1': return "vartheta";
    case U'\u03D5': return "varphi";
    case U'\u03F1': return "varrho";
    default: return std::nullopt;
  }
}

bool is_greek(std::string_view name) {
  return is_among(name, small_greek) || is_among(name, capital_greek) ||
         is_among(name, greek_variants);
}

bool is_function(std::string_view name) { return is_among(lower_case(name), functions); }

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

std::set<std::string> set_of_words(const std::string& text) {
  std::istringstream words(text);
  return {std::istream_iterator<std::string>(words), {}};
}

NameParts parts_of(std::string_view name) {
  const std::size_t letters = std::min(name.find_first_of("0123456789_"), name.size());
  std::string_view rest = name.substr(letters);
  if (rest.starts_with('_')) rest.remove_prefix(1);
  NameParts parts{std::string(name.substr(0, letters)), std::nullopt};
  if (!rest.empty() && rest.size() <= 9 &&
      rest.find_first_not_of("0123456789") == std::string_view::npos) {
    parts.index = std::stol(std::string(rest));
  }
  return parts;
}

std::string key_of(std::string_view name) {
  std::string key(name);
  if (parts_of(name).index) std::erase(key, '_');
  return key;
}

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates,
                       std::string fallback) {
  std::size_t nearest = name.size() / 3 + 2;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = edit_distance(lower_case(name), lower_case(candidate));
    // One letter is as near to any other as to the one that was meant.
    if (distance < nearest && distance < std::max(name.size(), candidate.size())) {
      nearest = distance;
      fallback = "did you mean `" + candidate + "`?";
    }
  }
  return fallback;
}

}  // namespace kahan
