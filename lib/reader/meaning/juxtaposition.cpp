#include "reader/meaning/juxtaposition.hpp"

#include <algorithm>
#include <cstddef>
#include <deque>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/grammar/conventions.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

class Juxtaposition {
 public:
  Juxtaposition(const std::vector<Statement>& statements, const Scope& scope) : scope_(scope) {
    for (const Statement& statement : statements) {
      for (const Tokens tokens : {statement.body, Tokens(statement.left)}) {
        tokens.each([&](const Token& token) {
          if (token.is_name() && statement.kind != Statement::Kind::claim)
            known_.insert(key_of(token.text));
          if (is_run_of_letters(token)) runs_.insert(token.text);
        });
      }
    }
    if (!runs_.empty()) find_products();
  }

  [[nodiscard]] bool is_product(const Token& token) const {
    return products_.contains(token.text) && is_run_of_letters(token);
  }

  [[nodiscard]] TokenRow parted(Tokens tokens) const {
    TokenRow result;
    for (const Token& token : tokens) {
      result.emplace_back(token).inside = parted(token.inside);
      const std::size_t letters = is_product(token) ? parts_of(token.text).stem.size() : 1;
      for (std::size_t i = 1; i < letters; ++i) {
        Token rest = implied(Token::Kind::name, result.back().text.substr(1), result.back());
        rest.in_latex = true;
        result.back().text.resize(1);
        result.back().place.end = ++rest.place.begin;
        result.push_back(std::move(rest));
      }
    }
    return result;
  }

 private:
  /// Typed letter by letter in LaTeX, and no word that means something else.
  [[nodiscard]] bool is_run_of_letters(const Token& token) const {
    if (!token.is_name() || !token.is_typeset() || token.primes > 0) return false;
    const std::string stem = parts_of(token.text).stem;
    if (stem.size() < 2 || (stem != token.text && token.text[stem.size()] != '_')) return false;
    if (!token.place.quoted().starts_with("`" + stem) || is_word_of_formulas(stem) ||
        stem == "eps" || stem == "dt")
      return false;
    if (scope_.declared.contains(key_of(token.text)) || scope_.variable_stems.contains(stem))
      return false;
    // The numbers of Reynolds, Prandtl and Rayleigh.
    if ((stem == "Re" || stem == "Pr" || stem == "Ra") && !scope_.variables.contains({stem[0]}))
      return false;
    // Neither `betax` nor `sinx`, nor a multiple of a declared `Re`.
    for (std::size_t from = 0; from < stem.size(); ++from) {
      for (std::size_t length = 2; from + length <= stem.size(); ++length) {
        const std::string part = stem.substr(from, length);
        const bool is_word =
            is_greek(part) || is_function(part) || part == "sqrt" || part == "next";
        if (scope_.declared.contains(part) || (is_word && (length > 2 || length == stem.size())))
          return false;
      }
    }
    return true;
  }

  void find_products() {
    std::set<std::string> variables = scope_.variables;
    if (variables.empty()) {
      std::set<std::string> free = known_;
      std::erase_if(free, [&](const std::string& key) { return scope_.declared.contains(key); });
      const auto H = scope_.arguments.find("H");
      for (const std::string& key :
           H != scope_.arguments.end()
               ? H->second
               : usual_variables(free, std::nullopt).value_or(std::vector<std::string>()))
        variables.insert(key);
    }
    known_.insert(scope_.declared.begin(), scope_.declared.end());
    known_.insert(variables.begin(), variables.end());
    for (const std::string& run : runs_) {
      if (looks_like_a_product(run, variables)) products_.insert(run);
    }
    if (products_.empty()) return;
    // A text that writes `bS` for a product means one by `bN` too.
    for (const std::string& product : products_) {
      const std::string stem = parts_of(product).stem;
      for (std::size_t i = 0; i < stem.size(); ++i)
        known_.insert(key_of(product.substr(i, i + 1 < stem.size() ? 1 : std::string::npos)));
    }
    for (const std::string& run : runs_) {
      const std::string stem = parts_of(run).stem;
      const bool shares_a_letter =
          std::ranges::any_of(stem, [&](char letter) { return known_.contains({letter}); });
      if ((stem.size() <= 3 && shares_a_letter) || looks_like_a_product(run, variables))
        products_.insert(run);
    }
  }

  [[nodiscard]] bool looks_like_a_product(const std::string& run,
                                          const std::set<std::string>& variables) const {
    // The `au` of au_{i+1} ends in a variable, whatever i is.
    const std::string stem = parts_of(run).stem;
    if (scope_.families.contains(stem) && scope_.variable_stems.contains({stem.back()}))
      return true;
    // The cut in `k_{ax}` is in the subscript, which stays whole.
    const std::string product = as_product(run, variables, known_);
    return product.find('*') < stem.size() + 1;
  }

  const Scope& scope_;
  std::set<std::string> known_;
  std::set<std::string> runs_;
  std::set<std::string> products_;
};

void refuse_light_twins(Tokens row, const std::set<std::string>& bold) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Token& token = row[i];
    refuse_light_twins(token.inside, bold);
    if (token.is_name() && token.in_latex && !token.is_bold && bold.contains(token.text) &&
        !row[i + 1].is("=") && !row[i + 1].opens_index)
      token.place.fail(
          fmt::format("`{}` could be the vector of that name, or a scalar", token.text),
          "set it as a vector too, or give the scalar another name");
  }
}

}  // namespace

void part_juxtaposed_letters(std::vector<Statement>& statements, const Scope& scope,
                             std::deque<TokenRow>& store) {
  if (!Tokens(store.front()).any(&Token::is_typeset)) return;
  const Juxtaposition letters(statements, scope);
  for (Statement& statement : statements) {
    statement.left = letters.parted(statement.left);
    if (statement.body.any([&](const Token& token) { return letters.is_product(token); }))
      statement.body = store.emplace_back(letters.parted(statement.body));
  }
}

void require_components(Tokens tokens, const Scope& scope) {
  std::set<std::string> bold;
  tokens.each([&](const Token& token) {
    if (!token.is_bold || !token.is_name()) return;
    bold.insert(token.text);
    if (scope.arrays.contains(key_of(token.text))) return;
    token.place.fail(
        fmt::format("`{}` is set as a vector, but has no components", token.text),
        fmt::format(
            "give them, as `{0} = [{0}1, {0}2, {0}3]`, or for a matrix as `{0} = [[a, b], [c, d]]`",
            token.text));
  });
  if (!bold.empty()) refuse_light_twins(tokens, bold);
}

}  // namespace kahan
