#include "reader/grammar/conventions.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kahan/error.hpp"
#include "reader/grammar/formula.hpp"
#include "system/system.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

/// The lowest index, 0 or 1, and the highest that occur with these stems.
std::optional<std::pair<long, long>> index_range(const std::set<std::string>& keys,
                                                 const std::set<std::string>& stems) {
  std::optional<std::pair<long, long>> range;
  for (const std::string& key : keys) {
    const auto [stem, index] = parts_of(key);
    if (!index || !stems.contains(stem) || key != stem + std::to_string(*index)) continue;
    const auto [low, high] = range.value_or(std::pair(1L, 0L));
    range = {std::min(low, *index), std::max(high, *index)};
  }
  return range;
}

/// `sin(x)` for sinx and `sqrt(2)` for sqrt2; empty for other names.
std::string as_call(const std::string& name, const std::set<std::string>& variables) {
  for (std::size_t cut = name.size() - 1; cut > 1; --cut) {
    const std::string head = name.substr(0, cut);
    const std::string rest = name.substr(cut);
    const bool is_root = lower_case(head) == "sqrt";
    if ((is_root && std::isalnum(rest[0]) != 0) ||
        ((is_function(head) || head == "next") && variables.contains(key_of(rest))))
      return head + "(" + rest + ")";
  }
  return "";
}

}  // namespace

std::string as_product(const std::string& name, const std::set<std::string>& variables,
                       const std::set<std::string>& known) {
  // For each prefix: its spelling as a product, by whether it has a variable, and how many new
  // letters.
  using Readings = std::map<std::pair<bool, int>, std::string>;
  std::vector<Readings> prefixes(name.size() + 1);
  prefixes[0][{false, 0}] = "";
  for (std::size_t from = 0; from < name.size(); ++from) {
    for (const auto& [state, spelled] : prefixes[from]) {
      const auto [has_variable, new_letters] = state;
      for (std::size_t to = from + 1; to <= name.size() && to - from < name.size(); ++to) {
        const std::string piece = name.substr(from, to - from);
        const std::string key = key_of(piece);
        const std::string longer = from == 0 ? piece : spelled + "*" + piece;
        const NameParts parts = parts_of(piece);
        const bool is_letter = (parts.stem.size() == 1 || is_greek(parts.stem)) &&
                               (parts.index || parts.stem == piece);
        if (known.contains(key)) {
          prefixes[to].try_emplace({has_variable || variables.contains(key), new_letters}, longer);
        } else if ((piece == "2" || piece == "3") &&
                   variables.contains(spelled.substr(spelled.rfind('*') + 1))) {
          prefixes[to].try_emplace(state, spelled + "^" + piece);
        } else if (is_letter && (new_letters == 0 || (new_letters == 1 && !has_variable))) {
          prefixes[to].try_emplace({has_variable, new_letters + 1}, longer);
        }
      }
    }
  }
  for (const auto& state :
       {std::pair(true, 0), std::pair(false, 0), std::pair(true, 1), std::pair(true, 2)}) {
    if (prefixes.back().contains(state)) return prefixes.back().at(state);
  }
  return "";
}

std::optional<std::vector<std::string>> usual_variables(const std::set<std::string>& keys,
                                                        std::optional<std::size_t> dimension) {
  std::vector<std::vector<std::string>> families;
  const auto numbered = [&](const std::vector<std::string>& stems) {
    auto range = index_range(keys, {stems.begin(), stems.end()});
    if (!range) return;
    if (dimension)
      range->second =
          std::max(range->second, range->first + static_cast<long>(*dimension / stems.size()) - 1);
    families.emplace_back();
    for (const std::string& stem : stems) {
      for (long i = range->first; i <= range->second && families.back().size() <= max_variables;
           ++i) {
        families.back().push_back(stem + std::to_string(i));
      }
    }
  };
  if (keys.contains("q") || keys.contains("p")) families.push_back({"q", "p"});
  if (keys.contains("x") || keys.contains("y") || keys.contains("z")) {
    families.push_back({"x", "y"});
    if (keys.contains("z") || dimension == 3) families.back().emplace_back("z");
    if (dimension == 1 && !keys.contains("y") && !keys.contains("z")) families.back() = {"x"};
  }
  numbered({"q", "p"});
  numbered({"x"});
  // Names such as y1 or p_x beside the usual ones are more likely variables than parameters.
  const bool has_rival =
      index_range(keys, {"y", "z"}) || std::ranges::any_of(keys, [](const std::string& key) {
        return key.starts_with("p_") || key.starts_with("q_") || key == "px" || key == "py" ||
               key == "pz";
      });
  if (families.size() != 1 || has_rival) return std::nullopt;
  return families[0];
}

std::string differentiated_name(std::string_view name) {
  for (const std::string_view ending : {"_dot", "dot", "_prime", "prime"}) {
    if (name.ends_with(ending)) return std::string(name.substr(0, name.size() - ending.size()));
  }
  if (!name.starts_with('d')) return "";
  name.remove_prefix(1);
  if (name.ends_with("dt")) name.remove_suffix(name.ends_with("_dt") ? 3 : 2);
  return std::string(name);
}

std::string perhaps_differentiated_name(std::string_view name) {
  for (const std::string_view start : {"dot_", "dot", "ddt_", "ddt", "Dt", "D"}) {
    if (name.starts_with(start)) return std::string(name.substr(start.size()));
  }
  for (const std::string_view ending : {"_t", "_dt", "p"}) {
    if (name.ends_with(ending)) return std::string(name.substr(0, name.size() - ending.size()));
  }
  return "";
}

bool has_accent(std::string_view name) {
  return std::ranges::any_of(std::array{"bar", "hat", "tilde", "cal", "star"},
                             [&](const char* accent) { return name.ends_with(accent); });
}

bool is_derivative_operator(const std::string& name) {
  static const std::set<std::string> words{"d",   "dt",    "d_t",        "ddt", "diff",
                                           "der", "deriv", "derivative", "dot"};
  return words.contains(lower_case(name));
}

void check_implicit_parameter(const Name& name, const std::set<std::string>& variables,
                              const std::set<std::string>& variable_stems,
                              const std::set<std::string>& all_keys) {
  const std::string key = key_of(name.text);
  const std::string declare = "declare it with `parameters: " + name.text + "`";
  const auto [stem, index] = parts_of(key);
  if ((index > 0 || key.starts_with(stem + "_minus")) && variable_stems.contains(stem)) {
    name.place.fail(
        "missing equation: `" + name.text + "` is named like the variables, but is not one",
        "add it to the system, or " + declare);
  }
  if (const std::string call = as_call(name.text, variables); !call.empty()) {
    name.place.fail("`" + name.text + "` looks like `" + call + "`, not a new parameter",
                    "write the brackets, or " + declare);
  }
  if (key == "dt" && all_keys.contains("d"))
    name.place.fail("a derivative stands only on the left of an equation",
                    "for a parameter, " + declare);
  if (lower_case(key) == "generic")
    name.place.fail("`generic` stands alone, as in `H = generic`", "for a parameter, " + declare);
  if (is_greek(stem) || stem == "eps") {
    const std::string other = key.starts_with("var") ? key.substr(3) : "var" + key;
    if (all_keys.contains(other)) {
      name.place.fail("`" + key + "` and `" + other + "` could be one name or two",
                      "keep one spelling, or " + declare);
    }
  }
}

void check_for_products(const std::vector<Name>& names, const std::set<std::string>& variables,
                        const std::set<std::string>& all_keys) {
  constexpr std::size_t most_shown = 20;
  std::vector<std::pair<const Name*, std::string>> slips;
  for (const Name& name : names) {
    const auto [stem, index] = parts_of(name.text);
    if ((is_greek(stem) || stem == "eps") && (index || stem == name.text)) continue;
    const std::string typed = name.place.quoted();
    if (typed.starts_with("`\\bar") || typed.starts_with("`\\overline") ||
        typed.starts_with("`\\hat") || typed.starts_with("`\\tilde"))
      continue;
    // Who writes `u*c_PE` puts a `*` between factors, and means the subscript whole.
    const std::u32string& text = name.place.source->text;
    const bool has_star = text[name.place.end] == U'*' ||
                          (name.place.begin > 0 && text[name.place.begin - 1] == U'*');
    const std::string product = as_product(name.text, variables, all_keys);
    const bool cuts_subscript =
        name.text.size() > stem.size() + 1 && name.text[stem.size()] == '_' &&
        std::isalpha(name.text[stem.size() + 1]) != 0 && product.find('*') > stem.size();
    if (!product.empty() && !(has_star && cuts_subscript)) slips.emplace_back(&name, product);
  }
  if (slips.empty()) return;
  std::ranges::sort(slips, {}, [](const auto& slip) { return slip.first->place.begin; });
  slips.resize(std::min(slips.size(), most_shown));
  std::vector<std::string> messages;
  for (const auto& [name, product] : slips) {
    messages.push_back(name->place.location().message(
        "`" + name->text + "` looks like a product or power, not a new parameter",
        fmt::format("write `{}`, or declare it with `parameters: {}`", product, name->text)));
  }
  throw InputError(fmt::format("{}", fmt::join(messages, "\n")));
}

}  // namespace kahan
