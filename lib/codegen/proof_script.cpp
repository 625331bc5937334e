#include "codegen/proof_script.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/checker.hpp"
#include "codegen/singular_prelude.hpp"
#include "codegen/sympy_prelude.hpp"

namespace kahan::checker {

namespace {

using Kind = FormulaTree::Kind;
using Texts = std::vector<std::string>;

/// A suffix keeps a name from every keyword, and from the prelude's own names.
std::string identifier(std::string_view name, const std::string& suffix) {
  require(is_name(name), "a name is malformed");
  return std::string(name) + "_" + suffix;
}

std::string root_name(std::string_view radicand) {
  return radicand == "-1" ? "imaginary" : "root" + std::string(radicand);
}

bool is_polynomial(const FormulaTree& formula) {
  if (formula.kind == Kind::word || formula.kind == Kind::placeholder ||
      formula.kind == Kind::abbreviation || formula.kind == Kind::derivative)
    return false;
  return std::ranges::all_of(formula.operands, [&](const FormulaTree& operand) {
    const bool divides = formula.kind == Kind::product && operand.inverted;
    return divides ? operand.kind == Kind::number : is_polynomial(operand);
  });
}

/// Translates statement by statement. The prelude derives the step equations and every goal.
class Script {
 public:
  Script(const std::string& certificate, Language language)
      : python_(language == Language::sympy),
        statements_(statements_of(certificate)),
        radicands_(radicands_in(certificate)) {}

  std::string text() {
    for (const Statement& statement : statements_) translate(statement);
    require(claims_ > 0, "it claims nothing");
    call("finish", {std::to_string(claims_)});

    // The latest level leads, so that a lexicographic basis solves each step for its image.
    Texts generators;
    for (int level = depth_; level >= 0; --level) {
      for (const std::string_view name : variables_)
        generators.push_back(identifier(name, std::to_string(level)));
    }
    generators.insert(generators.end(), constants_.begin(), constants_.end());
    Texts squares;
    for (const long radicand : radicands_) {
      generators.push_back(root_name(std::to_string(radicand)));
      squares.push_back(fmt::format("{0}*{0} - ({1})", generators.back(), radicand));
    }
    const std::string head = fmt::format(
        fmt::runtime(python_ ? sympy_head : singular_head), fmt::arg("n", variables_.size()),
        fmt::arg("depth", depth_), fmt::arg("generators", fmt::join(generators, ", ")),
        fmt::arg("squares",
                 squares.empty() && !python_ ? "0" : fmt::format("{}", fmt::join(squares, ", "))));
    return head + std::string(python_ ? sympy_prelude : singular_prelude) + body_;
  }

 private:
  struct Lemma {
    std::size_t number;
    int depth;
  };

  static std::string apply(std::string_view function, const Texts& arguments) {
    return fmt::format("{}({})", function, fmt::join(arguments, ", "));
  }

  void call(std::string_view function, const Texts& arguments) {
    body_ += apply(function, arguments) + (python_ ? "\n" : ";\n");
    ++calls_;
  }

  static std::string literal(std::string text) {
    std::erase_if(text, [](char c) { return c == '"' || c == '\\'; });
    return '"' + text + '"';
  }

  void show(const std::string& text) {
    body_ += apply("print", {literal(text)}) + (python_ ? "\n" : ";\n");
  }

  std::string at_level(int level) {
    reached_ = std::max(reached_, level);
    depth_ = std::max(depth_, level);
    return std::to_string(level);
  }

  [[nodiscard]] std::string index_of(std::string_view variable) const {
    require(places_.contains(variable), "a variable is unknown");
    return std::to_string(places_.at(variable) + 1);
  }

  std::string lemma_at(std::string_view label, int level) {
    require(lemmas_.contains(label), "a label is unknown");
    at_level(lemmas_.at(label).depth + level);
    return std::to_string(lemmas_.at(label).number);
  }

  void learn(std::string_view label, int depth) {
    require(lemmas_.emplace(label, Lemma{lemmas_.size() + 1, depth}).second,
            "a label is used twice");
  }

  [[nodiscard]] std::string rational(std::string_view above, std::string_view below) const {
    // Singular reads a/b as one exact number, but a bare literal as a machine integer.
    return fmt::format(fmt::runtime(python_ ? "Q('{}', '{}')" : "({}/{})"), above, below);
  }

  std::string polynomial(const FormulaTree& formula, int level) {
    Texts parts;
    switch (formula.kind) {
      case Kind::number: return rational(formula.text, "1");
      case Kind::root: return root_name(formula.text);
      case Kind::name:
        return places_.contains(formula.text)
                   ? identifier(formula.text, at_level(level + formula.count))
                   : identifier(formula.text, "c");
      case Kind::next: return polynomial(formula.operands[0], level + 1);
      case Kind::power:
        return fmt::format(
            fmt::runtime(formula.operands[0].operands.empty() ? "{}{}{}" : "({}){}{}"),
            polynomial(formula.operands[0], level), python_ ? "**" : "^", formula.count);
      case Kind::product:
        for (const FormulaTree& factor : formula.operands)
          parts.push_back(factor.inverted ? rational("1", factor.text) : polynomial(factor, level));
        return fmt::format("{}", fmt::join(parts, "*"));
      default: break;
    }
    for (const FormulaTree& term : formula.operands)
      parts.push_back((term.inverted ? "-" : "") + (term.inverted
                                                        ? "(" + polynomial(term, level) + ")"
                                                        : polynomial(term, level)));
    return python_ ? apply("total", parts) : balanced_sum(parts);
  }

  /// Singular adds from the left, which would cost a long sum the square of its length.
  static std::string balanced_sum(std::span<const std::string> terms) {
    if (terms.size() <= 8) return fmt::format("({})", fmt::join(terms, " + "));
    return "(" + balanced_sum(terms.first(terms.size() / 2)) + "\n  + " +
           balanced_sum(terms.subspan(terms.size() / 2)) + ")";
  }

  /// `side` is the side of its lemma that a placeholder stands for, or 0 where none may occur.
  std::string fraction(const FormulaTree& formula, int level, int side) {
    if (is_polynomial(formula)) return apply("whole", {polynomial(formula, level)});
    switch (formula.kind) {
      case Kind::next: return fraction(formula.operands[0], level + 1, side);
      case Kind::power:
        return apply("raised",
                     {fraction(formula.operands[0], level, side), std::to_string(formula.count)});
      case Kind::word:
        require(formula.text == "D" || formula.text == "Dminus" || formula.text == "J" ||
                    formula.text == "Htilde",
                "a word with @ is unknown");
        at_level(level + 1);
        return apply("word" + std::string(formula.text), {at_level(level)});
      case Kind::abbreviation:
        require(abbreviations_.contains(formula.text), "an abbreviation is unknown");
        return apply("shifted",
                     {apply("abbreviation", {std::to_string(abbreviations_.at(formula.text))}),
                      at_level(level)});
      case Kind::derivative: {
        require(
            completed_ && names_.contains(formula.text) && (formula.text != step_ || step_is_free_),
            "a derivative is by a variable, a parameter or a free step");
        const std::string function = apply("differentiable", {fraction(formula.operands[0], 0, 0)});
        return apply("shifted",
                     {apply("derivative", {function, polynomial({Kind::name, formula.text}, 0)}),
                      at_level(level)});
      }
      case Kind::placeholder:
        require(side > 0, "only a form may name a lemma");
        return apply("side", {lemma_at(formula.text, level + formula.count), std::to_string(side),
                              at_level(level + formula.count)});
      default: break;
    }
    Texts parts;
    for (const FormulaTree& operand : formula.operands) {
      const std::string part = fraction(operand, level, side);
      parts.push_back(operand.inverted
                          ? apply(formula.kind == Kind::sum ? "negated" : "reciprocal", {part})
                          : part);
    }
    return apply(formula.kind == Kind::sum ? "plus" : "times", parts);
  }

  std::string value(std::string_view text, int side = 0) { return fraction(parse(text), 0, side); }

  Texts equation(std::string_view text, int side = 0) {
    const auto [left, right] = sides_of(text);
    return {value(left, side), value(right, side)};
  }

  void translate(const Statement& statement) {
    if (!completed_ && declare(statement)) {
      require(statement.hints.empty(), "the system's statements take no indented lines");
      if (statement.words[0] == "point") return;
      return show(fmt::format("{}{}{}", fmt::join(statement.words, " "),
                              statement.text.empty() ? "" : ": ", statement.text));
    }
    if (!std::exchange(completed_, true)) {
      require(!step_.empty() && (has_H_ || given_.size() == variables_.size()),
              "the system is incomplete");
      if (has_H_) show(std::string(other_brackets));
      call("complete", {});
    }
    body_ += "\n";
    reached_ = 0;
    abbreviations_.clear();
    if (statement.is("pivot", 2) && statement.text.empty()) return pivot(statement);
    statement.is("lemma", 2) ? lemma(statement) : claim(statement);
  }

  /// A script shows the system as it is stated, so each part must be stated once, and before any
  /// proof. False for a statement that cannot be such a part.
  bool declare(const Statement& statement) {
    const auto& words = statement.words;
    const auto require_new = [&](std::string_view name) {
      require(names_.insert(name).second, "a name is taken");
    };
    if (words[0] == "variables" && statement.text.empty() && variables_.empty()) {
      variables_.assign(words.begin() + 1, words.end());
      std::ranges::for_each(variables_, require_new);
      for (const std::string_view name : variables_) places_.emplace(name, places_.size());
      return true;
    }
    require(!variables_.empty(), "the variables come first");
    if (words[0] == "parameters" && statement.text.empty() && step_.empty()) {
      for (const std::string_view name : std::span(words).subspan(1)) {
        require_new(name);
        constants_.push_back(identifier(name, "c"));
      }
    } else if (statement.is("step", 2) && step_.empty()) {
      require_new(step_ = words[1]);
      step_is_free_ = statement.text == step_;
      if (step_is_free_) constants_.push_back(identifier(step_, "c"));
      call("declareStep", {value(statement.text)});
      if (step_is_free_) call("declareFreeStep", {});
    } else if (statement.is("hamiltonian", 1) && given_.empty() && !std::exchange(has_H_, true)) {
      call("declareHamiltonian", {value(statement.text)});
    } else if (statement.is("bracket", 3) && has_H_ && given_.emplace(words[1], words[2]).second) {
      call("declareBracket", {index_of(words[1]), index_of(words[2]), value(statement.text)});
    } else if (statement.is("field", 2) && !has_H_ && given_.emplace(words[1], "").second) {
      call("declareField", {index_of(words[1]), value(statement.text)});
    } else if (statement.is("point", 2)) {
      coordinate(statement);
    } else {
      return false;
    }
    return true;
  }

  /// The scripts hold a point as an ideal, which is that of one point only if each name is given
  /// a number.
  void coordinate(const Statement& line) {
    require(is_name(line.words[1]), "a coordinate is malformed");
    if (line.words[1] == step_ && !step_is_free_) return;
    require(std::ranges::none_of(line.text, [](char c) { return c >= '@' && c != '^'; }),
            "a coordinate is not a number");
    call("coordinate", {value(line.words[1]), value(line.text)});
  }

  /// The index and the level of a variable such as `q'`.
  Texts place_of(std::string_view variable, int ahead = 0) {
    const FormulaTree name = parse(variable);
    require(name.kind == Kind::name, "a variable is needed here");
    at_level(name.count + ahead);
    return {index_of(name.text), at_level(name.count)};
  }

  /// False for a hint that works on the remainder instead.
  bool combine(const Statement& hint) {
    if (hint.is("form", 1) && !has_two_sides(hint.text)) {
      call("leftForm", {value(hint.text, 1), value(hint.text, 2)});
    } else if (hint.is("form", 1)) {
      call("sameAsGoal", equation(hint.text, 1));
      call("goal", equation(hint.text, 2));
    } else if (hint.is("times", 1)) {
      call("multiplier", {value(hint.text)});
    } else if (hint.is("step", 2)) {
      const Texts start = place_of(hint.words[1], 1);
      call("useStep", {start[0], start[1], value(hint.text)});
    } else if (hint.is("plus", 2)) {
      call("useLemma", {lemma_at(hint.words[1], 0), value(hint.text)});
    } else {
      return false;
    }
    return true;
  }

  void remainder(const Statement& statement) {
    std::span<const Statement> hints = statement.hints;
    while (!hints.empty() && combine(hints[0])) hints = hints.subspan(1);
    call("remainder", {});
    if (hints.size() == 1 && hints[0].is("map", 1) && !statement.is("pivot", 2)) {
      const bool forward = hints[0].text == "forward";
      require(forward || hints[0].text == "backward", "the map goes forward or backward");
      return call("throughTheMap", forward ? Texts{"0", "1"} : Texts{"1", "-1"});
    }
    for (const Statement& hint : hints) {
      if (hint.is("cancel", 1)) {
        call("cancelFactor", {value(hint.text)});
        continue;
      }
      require(hint.is("reduce", 2) && hint.text.empty(),
              "a line of a proof is unknown or out of place");
      const Texts y = place_of(hint.words[1]);
      call("reduceBy", {y[0], y[1], &hint == &hints.back() ? "1" : "0"});
    }
  }

  void proof(const Statement& statement) {
    remainder(statement);
    call("conclude", {});
  }

  void pivot(const Statement& statement) {
    call("about", {fmt::format("\"the pivot on line {} of the certificate\"", statement.line)});
    call("goal", equation("0 = 0"));
    remainder(statement);
    call("keepPivot", place_of(statement.words[1]));
  }

  void lemma(const Statement& statement) {
    call("about", {fmt::format("\"the lemma on line {} of the certificate\"", statement.line)});
    call("lemma", equation(statement.text));
    const int depth = reached_;
    proof(statement);
    learn(statement.words[1], depth);
  }

  void claim(Statement statement) {
    const auto rest = std::ranges::find_if(
        statement.hints, [](const Statement& hint) { return !hint.is("where", 2); });
    const std::vector<Statement> abbreviations(statement.hints.begin(), rest);
    statement.hints.erase(statement.hints.begin(), rest);
    require(statement.words[0] == "claim" && statement.words.size() > 1,
            "a statement is unknown or out of place");
    const bool negated = statement.words[1] == "not";
    require(statement.words.size() == (negated ? 3 : 2), "a claim is malformed");
    const std::string_view kind = statement.words.back();
    const std::string_view text = statement.text;
    std::span<const Statement> hints = statement.hints;
    std::vector<std::string_view> entries;
    for (; text.empty() && !hints.empty() && hints[0].is("entry", 1); hints = hints.subspan(1))
      entries.push_back(hints[0].text);
    std::string subjects = fmt::format("{}{}", text, fmt::join(entries, ", "));
    for (const Statement& line : abbreviations)
      subjects += fmt::format(", where {} = {}", line.words[1], line.text);
    call("about", {literal(fmt::format("{}{}{}{}", negated ? "not " : "", kind,
                                       subjects.empty() ? "" : ": ", subjects))});
    for (const Statement& line : abbreviations) {
      const FormulaTree name = parse(line.words[1]);
      call("abbreviate", {value(line.text)});
      require(name.kind == Kind::abbreviation &&
                  abbreviations_.emplace(name.text, abbreviations_.size() + 1).second,
              "an abbreviation is malformed or repeated");
    }
    for (const std::string_view entry : entries) call("entry", {value(entry)});
    if (!entries.empty()) {
      claim_on_entries(kind, entries.size(), hints, negated);
    } else if (text.empty() && !negated) {
      standard_claim(kind, statement);
    } else if (kind == "darboux") {
      darboux_claim(statement, negated);
    } else if (kind == "degree") {
      const auto [subject, claimed] = sides_of(text);
      subject == "@map" ? call("subjectMap", {}) : call("subject", {value(subject)});
      formulas_from(statement);
      const auto [above, below] = degrees_in(claimed);
      call("hasDegrees", {std::string(above), std::string(below), negated ? "0" : "1"});
    } else {
      own_claim(kind, statement, negated);
    }
    call("established", python_ ? Texts{} : Texts{std::to_string(calls_)});
    --calls_;
    ++claims_;
  }

  void own_claim(std::string_view kind, const Statement& statement, bool negated) {
    require(kind == "identity" || kind == "integral" || kind == "density",
            "a claim is of an unknown kind");
    if (kind == "identity") {
      call("goal", equation(statement.text));
    } else {
      call(std::string(kind) + "Goal", {value(statement.text)});
      at_level(reached_ + 1);
    }
    if (negated) call("difference", {});
    settle(statement.hints, 1, negated, "statedBy");
  }

  /// Gives each of so many goals its lemma, or refutes one of them.
  void settle(std::span<const Statement> hints, std::size_t goals, bool negated,
              std::string_view check = "goalFrom") {
    require(negated || hints.size() == goals, "a claim needs one lemma for each goal");
    for (const Statement& hint : hints) {
      require(hint.is(negated ? "at" : "from", 2), "a line of a claim is unknown");
      negated ? coordinate(hint) : call(check, {lemma_at(hint.words[1], 0)});
    }
    if (negated) call("refutedHere", {});
  }

  void claim_on_entries(std::string_view kind, std::size_t count, std::span<const Statement> hints,
                        bool negated) {
    const std::size_t n = variables_.size();
    at_level(reached_ + 1);
    if (kind == "independent" && hints.empty()) {
      call(negated ? "dependent" : "independent", {});
    } else if (kind == "poisson" && count == n * n) {
      call("bracketGoals", {negated ? "1" : "0"});
      settle(hints, n * (n - 1) / 2, negated);
    } else {
      require((kind == "symmetry" || kind == "reversal") && count == n, "a claim is malformed");
      call("substitutionGoals", {kind == "symmetry" ? "0" : "1", negated ? "1" : "0"});
      settle(hints, n, negated);
    }
  }

  void darboux_claim(const Statement& statement, bool negated) {
    const std::span<const Statement> hints = statement.hints;
    require(negated ? hints.empty() : !hints.empty() && hints[0].is("cofactor", 1),
            "a claim is malformed");
    // As it was stated, the polynomial may be a quotient that cancels.
    const std::string P = apply("differentiable", {value(statement.text)});
    if (negated) return call("notDarboux", {P});
    call("darbouxGoal", {P, value(hints[0].text)});
    settle(hints.subspan(1), 1, false);
  }

  void standard_claim(std::string_view kind, const Statement& statement) {
    if (kind == "invariance" || kind == "evenness") {
      call(std::string(kind) + "Goal", {});
      proof(statement);
      if (kind == "invariance") learn(kind, 2);
    } else if (kind == "measure") {
      call("measure", {});
      learn(kind, 2);
    } else if (kind == "degrees") {
      call("subjectMap", {});
      call("subject", {"wordHtilde(0)"});
      formulas_from(statement);
      call("meetsBounds", {});
    } else {
      require(kind == "equation" || kind == "reversibility", "a claim is of an unknown kind");
    }
  }

  void formulas_from(const Statement& statement) {
    for (const Statement& hint : statement.hints) {
      require(hint.is("from", 2), "a line of a claim is unknown");
      call("formulaFrom", {lemma_at(hint.words[1], 0)});
    }
  }

  bool python_;
  std::vector<Statement> statements_;
  std::set<long> radicands_;
  std::vector<std::string_view> variables_;
  std::map<std::string_view, std::size_t> places_;
  Texts constants_;
  std::set<std::string_view> names_;
  std::set<std::pair<std::string_view, std::string_view>> given_;  ///< brackets, or equations
  bool has_H_ = false;
  std::string_view step_;
  bool step_is_free_ = false;
  std::map<std::string_view, Lemma> lemmas_;
  std::map<std::string_view, std::size_t> abbreviations_;  ///< of the present claim
  std::string body_;
  int depth_ = 2;    ///< the last level that the ring needs
  int reached_ = 0;  ///< the same, in the present statement
  int claims_ = 0;
  int calls_ = 0;  ///< so far; Singular's prelude counts those that succeed
  bool completed_ = false;
};

}  // namespace

std::string script_for(const std::string& certificate, Language language) {
  return Script(certificate, language).text();
}

}  // namespace kahan::checker
