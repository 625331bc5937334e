#include "reader/doubts/doubtful_names.hpp"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>

#include "algebra/expression.hpp"
#include "reader/grammar/conventions.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/text/source.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

std::string to_declare(const Name& name) {
  return "declare it with `parameters: " + name.text + "`";
}

/// The `ij` of `a_ij` or `a_{i,j}`; empty unless the subscript holds only letters that count.
std::string counting_subscript(const std::string& key) {
  std::string subscript = key.substr(parts_of(key).stem.size());
  std::erase(subscript, '_');
  return subscript.size() <= 3 && subscript.find_first_not_of("ijklmn") == std::string::npos &&
                 subscript != "min" && subscript != "in" && subscript != "lin"
             ? subscript
             : "";
}

class Parameters {
 public:
  Parameters(const std::set<std::string>& all_keys, const Scope& scope, Warnings& warnings)
      : all_keys_(all_keys), scope_(scope), warnings_(warnings) {
    for (const std::string& variable : scope.variables) {
      by_lower_case_.emplace(lower_case(variable), variable);
      const std::string subscript = counting_subscript(variable);
      if (!subscript.empty()) subscripts_.insert(subscript);
      if (parts_of(variable).stem != variable) indexed_stems_.insert(parts_of(variable).stem);
    }
    for (const std::string& key : all_keys) {
      if (is_glued(key)) {
        for (const char letter : std::set(key.begin(), key.end())) ++glued_letters_[letter];
      }
    }
  }

  void doubt(const Name& name) {
    const std::string key = key_of(name.text);
    if (const auto twin = by_lower_case_.find(lower_case(key)); twin != by_lower_case_.end()) {
      warnings_.add(
          name.place,
          fmt::format(
              "`{}` is read as a parameter, but differs from the variable `{}` only in case",
              name.text, twin->second),
          "use one spelling, list it among the variables, or " + to_declare(name));
    }
    const std::string stem = parts_of(key).stem;
    for (const std::string mark : {"_bar", "bar", "_star", "star", "_conj", "conj"}) {
      std::string x = key;
      if (const std::size_t at = x.rfind(mark); at != std::string::npos)
        x = key_of(x.erase(at, mark.size()));
      if (!scope_.variables.contains(x)) continue;
      warnings_.add(name.place,
                    fmt::format("`{}` is read as a parameter, but could be the conjugate of `{}`",
                                name.text, x),
                    "give it an equation, or " + to_declare(name));
    }
    doubt_partial_derivative(name);
    const std::string subscript = counting_subscript(key);
    if (!subscript.empty() && !subscripts_.contains(subscript) &&
        (indexed_stems_.contains(stem) || subscripts_.contains("i") || subscripts_.contains("j"))) {
      warnings_.add(
          name.place,
          "`" + name.text + "` is read as one parameter, but its letters could be indices",
          "write each equation out, with numbers for indices; or " + to_declare(name));
    }
    doubt_product(name);
  }

 private:
  static bool is_glued(const std::string& key) {
    return key.size() > 1 && parts_of(key).stem == key && !is_greek(key) && key != "eps" &&
           key != "ell" && !has_accent(key);
  }

  /// The w_x, w_{rr} or w_{ξξ} of a partial differential equation. Beside ∂, any one letter counts.
  void doubt_partial_derivative(const Name& name) {
    const std::string& text = name.text;
    const std::size_t bar = text.rfind('_');
    const std::size_t cut = bar == std::string::npos ? text.find_last_not_of("xyzt") + 1 : bar;
    const std::string w = text.substr(0, cut);
    const std::string by = text.substr(bar == std::string::npos ? cut : cut + 1);
    const std::string first = by.substr(0, (by + by).find(by, 1));  // what `by` repeats
    const bool is_coordinate =
        (first.size() == 1 && std::isalpha(first[0]) != 0) || is_greek(first);
    // Alone, `ss` marks a steady state.
    const bool is_like_one =
        by.find_first_not_of("xyzt", by.size() == 2 && std::isdigit(by[0]) != 0 ? 1 : 0) ==
            std::string::npos ||
        (is_coordinate && (scope_.has_partial || (by != first && by != "ss")));
    if (by.empty() || !is_like_one || !scope_.variables.contains(key_of(w))) return;
    warnings_.add(
        name.place,
        fmt::format("`{}` is read as a parameter, but could be a partial derivative of `{}`: "
                    "only ordinary differential equations are read",
                    text, w),
        "write one equation for each point of a grid, or " + to_declare(name));
  }

  /// A product of letters that occur nowhere else might as well be one parameter.
  void doubt_product(const Name& name) {
    const std::u32string& text = name.place.source->text;
    const std::string& word = name.text;
    if (!is_glued(word) || text[name.place.begin] == U'\\' || (!scope_.is_latex && word.size() > 2))
      return;
    const bool shares_a_letter = std::ranges::any_of(word, [&](char letter) {
      return all_keys_.contains({letter}) || (scope_.is_latex && glued_letters_[letter] > 1);
    });
    const bool has_power = scope_.is_latex && text[name.place.end] == U'^';
    if (!shares_a_letter && !has_power) return;
    warnings_.add(name.place, "`" + word + "` is read as one parameter, but looks like a product",
                  fmt::format("write `{}`, or {}", fmt::join(word, "*"), to_declare(name)));
  }

  const std::set<std::string>& all_keys_;
  const Scope& scope_;
  Warnings& warnings_;
  std::map<std::string, std::string> by_lower_case_;  ///< the variables
  std::set<std::string> subscripts_;                  ///< theirs that count
  std::set<std::string> indexed_stems_;
  std::map<char, int> glued_letters_;  ///< in how many names of several letters each is
};

/// 1 for a name that suggests a momentum, −1 for a position, and else 0.
int side_of(const std::string& name) {
  const std::string stem = lower_case(parts_of(name).stem);
  if (stem == "p" || stem == "pi" || stem == "v" ||
      (stem.size() == 2 && (stem[0] == 'p' || stem[0] == 'v')) || stem == "ptheta" ||
      stem == "pphi")
    return 1;
  return stem == "q" || stem == "x" || stem == "r" || stem == "theta" ? -1 : 0;
}

/// What follows the first letter of q, p1 or p_x; nothing for a word such as `phi`.
std::optional<std::string> suffix_of(const std::string& key) {
  if (key.size() > 1 && std::isalpha(key[1]) != 0) return std::nullopt;
  return key.substr(1);
}

/// For variables that the default K pairs by their positions.
void doubt_pairing(const std::vector<Name>& variables, Warnings& warnings) {
  const std::size_t half = variables.size() / 2;
  const auto stem = [&](std::size_t i) { return parts_of(variables[i].text).stem; };
  const auto rest = [&](std::size_t i) { return variables[i].text.substr(stem(i).size()); };
  bool neighbours_pair = half > 1;
  for (std::size_t i = 0; i < variables.size(); i += 2) {
    const bool share_an_index =
        !rest(i).empty() && rest(i) == rest(i + 1) && stem(i) != stem(i + 1);
    neighbours_pair &= share_an_index ||
                       (variables[i + 1].text.ends_with(variables[i].text) &&
                        side_of(variables[i + 1].text) == 1) ||
                       (side_of(variables[i].text) != 1 && side_of(variables[i + 1].text) == 1);
  }
  const auto bracket = [&](std::size_t i, std::size_t j) {
    return fmt::format("{{{}, {}}} = 1", variables[i].text, variables[j].text);
  };
  if (neighbours_pair) {
    return warnings.add(
        variables[1].place,
        "the variables' names and their order suggest different pairings: by the order, " +
            bracket(0, half),
        fmt::format("give K by its brackets, starting with `{}` or with `{}`", bracket(0, 1),
                    bracket(0, half)));
  }
  for (std::size_t i = 0; i < half; ++i) {
    const std::string& second = variables[i + half].text;
    const int side = side_of(variables[i].text);
    // In (u, v) and (v, w) the letter v is no velocity.
    const bool is_reversed =
        lower_case(stem(i))[0] == 'p'
            ? side == 1 && side_of(second) != 1
            : (side == 1 && side_of(second) == -1) || (side == 0 && stem(i + half) == "q");
    if (!is_reversed) continue;
    return warnings.add(
        variables[i].place,
        fmt::format("`{}` stands before `{}`, so {}: if it is the momentum, time runs backwards",
                    variables[i].text, second, bracket(i, i + half)),
        fmt::format("list `{}` first, or add `{}`", second, bracket(i, i + half)));
  }
}

/// Such as r, v2, theta, or the kx of a product without its `*`.
bool looks_like_a_variable(const std::string& name) {
  static const std::set<std::string> stems{"r",   "s",      "u",   "v",   "w",  "P",
                                           "Q",   "X",      "Y",   "Z",   "R",  "theta",
                                           "phi", "varphi", "psi", "rho", "xi", "eta"};
  const std::string stem = parts_of(name).stem;
  return stems.contains(stem) ||
         (!is_greek(stem) && std::string_view("xyzq").find(stem.back()) != std::string_view::npos);
}

}  // namespace

void doubt_parameters(const std::vector<Name>& implicit, const std::set<std::string>& all_keys,
                      const Scope& scope, Warnings& warnings) {
  if (implicit.empty()) return;
  Parameters parameters(all_keys, scope, warnings);
  for (const Name& name : implicit) parameters.doubt(name);
}

SparseMatrix default_structure(const std::vector<Name>& names, const Place& place,
                               Warnings& warnings) {
  std::vector<std::string> variables;
  for (const Name& name : names) variables.push_back(key_of(name.text));
  const std::size_t n = variables.size();
  const std::string fix = "give K, as `K = [[0, 1], [-1, 0]]` or as brackets such as `{q, p} = 1`";
  if (n % 2 == 1) place.fail(fmt::format("there is no default K in the odd dimension {}", n), fix);
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < n; ++i) places[variables[i]] = i;

  SparseMatrix by_name(n);
  SparseMatrix by_position = darboux_form(n, n);
  std::size_t pairs = 0;
  std::size_t named = 0;
  bool conflict = false;
  for (std::size_t i = 0; i < n; ++i) {
    const std::string& key = variables[i];
    const auto suffix = suffix_of(key);
    if (suffix && std::string_view("qpQP").find(key[0]) != std::string_view::npos) ++named;
    if (key[0] != 'p' && key[0] != 'P') continue;
    const std::string rest = key.substr(key.starts_with("p_") ? 2 : 1);
    const std::string position = (key[0] == 'p' ? "q" : "Q") + key.substr(1);
    if (suffix && places.contains(position)) {
      by_name[places[position]][i] = 1;
      by_name[i][places[position]] = -1;
      ++pairs;
    }
    for (const std::string& partner : {position, rest, "x" + rest}) {
      if (places.contains(partner) && (n > 2 || partner == rest)) {
        conflict |= !entry(by_position[places[partner]], i).is_equal(1);
        break;
      }
    }
  }
  if (2 * pairs == n) return by_name;
  if (conflict || (named == n && pairs > 0)) {
    place.fail("the variables' names and their order suggest different pairings", fix);
  }
  doubt_pairing(names, warnings);
  return by_position;
}

void doubt_absent_variable(const std::string& absent, const System& system,
                           const std::vector<Name>& implicit, Warnings& warnings) {
  const exvector terms = summands(system.hamiltonian.value().H);
  for (const Name& name : implicit) {
    const ex& symbol =
        *std::ranges::find(system.parameters, name.text, [](const ex& s) { return name_of(s); });
    bool meets_variables = false;
    long power = 0;        // its highest
    long lone_degree = 0;  // of its terms that hold no variable, in all symbols
    for (const ex& term : terms) {
      if (!term.has(symbol)) continue;
      meets_variables |= system.variables.occur_in(term);
      long degree = 0;
      for (const ex& factor : factors(term)) {
        const bool is_power = GiNaC::is_a<GiNaC::power>(factor) &&
                              factor.op(1).info(GiNaC::info_flags::posint) &&
                              !symbols_in(factor).empty();
        const long own = is_power ? GiNaC::ex_to<GiNaC::numeric>(factor.op(1)).to_long()
                                  : (factor.info(GiNaC::info_flags::symbol) ? 1 : 0);
        degree += own;
        if (factor.has(symbol)) power = std::max(power, own);
      }
      if (!system.variables.occur_in(term)) lone_degree = std::max(lone_degree, degree);
    }
    const std::string fix = "add a line `variables: …` that lists them, positions first";
    // As a parameter it would only add a constant to H.
    if (power > 0 && !meets_variables && (lone_degree > 1 || looks_like_a_variable(name.text))) {
      name.place.fail(fmt::format("cannot tell which names are the variables: H has no `{}`, and "
                                  "`{}` would only add a constant to it",
                                  absent, name.text),
                      fix);
    }
    if (power > 0 && (!meets_variables || power > 1 || looks_like_a_variable(name.text))) {
      warnings.add(name.place,
                   fmt::format("`{}` is read as a parameter, but could be the variable in place of "
                               "`{}`, which H does not hold",
                               name.text, absent),
                   fix);
    }
  }
}

}  // namespace kahan
