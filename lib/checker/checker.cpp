#include "checker/checker.hpp"

#include <charconv>

#include <ginac/add.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>

#include "checker/dynamics.hpp"
#include "checker/seal.hpp"

namespace kahan::checker {

namespace {

/// left = right along orbits.
struct Equation {
  ex left;
  ex right;
};

/// An equation at any level. The map is dominant, so what holds at level 0 holds at all of them.
using Lemma = std::function<Equation(int level)>;

std::string text_of(const Statement& statement, std::size_t first_word) {
  std::string text;
  for (const std::string_view word : std::span(statement.words).subspan(first_word))
    text.append(text.empty() ? "" : " ").append(word);
  return statement.text.empty() ? text : text + ": " + std::string(statement.text);
}

class Checker {
 public:
  Checker(std::string_view certificate, std::uint64_t budget)
      : system_(checksum(certificate), radicands_in(certificate), budget) {}

  [[nodiscard]] int line() const { return line_; }

  std::string run(const std::vector<Statement>& statements) {
    std::string report = "System\n";
    auto statement = statements.begin();
    for (; statement != statements.end(); ++statement) {
      line_ = statement->line;
      if (!system_.declare(*statement)) break;
      if (statement->words[0] != "point") report += "  " + text_of(*statement, 0) + "\n";
    }
    system_.complete();
    if (system_.is_hamiltonian()) report += "  " + std::string(other_brackets) + "\n";
    report += "\nEstablished\n";
    int claims = 0;
    for (; statement != statements.end(); ++statement) {
      line_ = statement->line;
      if (statement->is("lemma", 2)) {
        lemma(*statement);
        continue;
      }
      require(statement->words[0] == "claim" && statement->words.size() > 1,
              "a statement is unknown or out of place");
      report += "  " + text_of(*statement, 1) + claim(*statement) + "\n";
      ++claims;
    }
    require(claims > 0, "it claims nothing");
    return report + "\nThe certificate is valid: " + std::to_string(claims) +
           (claims == 1 ? " statement\n" : " statements\n");
  }

 private:
  Equation known(std::string_view label, int level = 0) {
    require(lemmas_.contains(label), "no lemma before this is labelled " + std::string(label));
    return lemmas_.at(label)(level);
  }

  void learn(std::string_view label, const Lemma& lemma) {
    require(lemmas_.emplace(label, lemma).second, "a label is used twice");
  }

  Equation equation(std::string_view text, int level = 0,
                    const Dynamics::Placeholders& placeholders = {}) {
    const auto [left, right] = sides_of(text);
    return {system_.value(left, level, placeholders), system_.value(right, level, placeholders)};
  }

  void require_same(const Equation& a, const Equation& b, std::string_view cause) {
    require(system_.is_zero(a.left - b.left) && system_.is_zero(a.right - b.right), cause);
  }

  /// The one rule of proof: u·(left − right) is a combination of step equations and lemmas.
  void prove(Equation goal, const Statement& statement) {
    ex u = 1;
    exvector combination;
    for (const Statement& hint : statement.hints) {
      line_ = hint.line;
      if (hint.is("form", 1)) {
        require_same(
            goal,
            equation(hint.text, 0, [&](auto label, int level) { return known(label, level).left; }),
            "the form is not the goal");
        goal = equation(hint.text, 0,
                        [&](auto label, int level) { return known(label, level).right; });
      } else if (hint.is("times", 1)) {
        u *= system_.value(hint.text);
        system_.require_non_zero(u);
      } else if (hint.is("step", 2)) {
        combination.push_back(system_.value(hint.text) * system_.step_equation(hint.words[1]));
      } else {
        require(hint.is("plus", 2), "a line of a proof is unknown");
        const Equation earlier = known(hint.words[1]);
        combination.push_back(system_.value(hint.text) * (earlier.left - earlier.right));
      }
    }
    line_ = statement.line;
    require(system_.is_zero(u * goal.left - u * goal.right - GiNaC::add(combination)),
            "the identity does not hold");
  }

  void lemma(const Statement& statement) {
    prove(equation(statement.text), statement);
    learn(statement.words[1],
          [this, text = statement.text](int level) { return equation(text, level); });
  }

  /// Returns what the claim means, if its line does not say.
  std::string claim(const Statement& statement) {
    const bool negated = statement.words[1] == "not";
    require(statement.words.size() == (negated ? 3 : 2), "a claim is malformed");
    const std::string_view kind = statement.words.back();
    const std::string_view text = statement.text;
    if (text.empty() && !negated) return standard_claim(kind, statement);
    if (kind == "degree") return degree_claim(statement, negated);

    Equation goal;
    if (kind == "identity") {
      goal = equation(text);
    } else {
      require(kind == "integral" || kind == "density", "a claim is of an unknown kind");
      goal = {system_.value(text, 1) * (kind == "density" ? system_.J(0) : 1), system_.value(text)};
    }
    if (negated) {
      require(std::ranges::all_of(statement.hints,
                                  [](const Statement& hint) { return hint.is("at", 2); }),
              "a refutation takes only a point");
      require(system_.is_non_zero_at(goal.left - goal.right, statement.hints),
              "the witness does not refute the claim");
    } else {
      require_same(goal, premises(statement, 1)[0], "the lemma does not state the claim");
    }
    return "";
  }

  std::string standard_claim(std::string_view kind, const Statement& statement) {
    if (kind == "invariance") {
      prove({system_.E(1, 2), system_.E(0, 1)}, statement);
      learn(kind, [this](int k) { return Equation{system_.Htilde(k + 1), system_.Htilde(k)}; });
      return ": next(@Htilde) = @Htilde, where @Htilde = H + grad H.(next(x) - x)/3";
    }
    if (kind == "evenness") {
      // From level 1, the step −h leads to level 0.
      prove({system_.E(1, 2), system_.E(1, 0)}, statement);
      return ": @Htilde is the same for the opposite step";
    }
    if (kind == "degrees") return degree_bounds(statement);
    // The identities behind the other three were checked with the system.
    premises(statement, 0);
    if (kind == "equation") return ": the map solves Kahan's equation, and is birational";
    if (kind == "reversibility") return ": the opposite step undoes the step";
    require(kind == "measure" && system_.is_hamiltonian(),
            "a claim is of an unknown kind, or needs a Hamiltonian");
    // f′ = K·H″, so by Sylvester's identity D is even in h.
    learn(kind, [this](int k) { return Equation{system_.J(k), system_.D(k + 1) / system_.D(k)}; });
    return ": dx/@D is invariant, where @D = det(I - (step/2) f')";
  }

  std::vector<Equation> premises(const Statement& statement, std::size_t count) {
    require(statement.hints.size() == count,
            "the claim needs " + std::to_string(count) + " lemmas");
    std::vector<Equation> equations;
    for (const Statement& hint : statement.hints) {
      require(hint.is("from", 2) && hint.text.empty(), "a claim rests on lines `from LABEL`");
      equations.push_back(known(hint.words[1]));
    }
    return equations;
  }

  /// The right sides of the claim's lemmas, whose left sides must be these.
  exvector formulas_for(exvector subjects, const Statement& statement) {
    const std::vector<Equation> equations = premises(statement, subjects.size());
    for (std::size_t i = 0; i < subjects.size(); ++i) {
      require(system_.is_zero(subjects[i] - equations[i].left), "a lemma is about something else");
      subjects[i] = equations[i].right;
    }
    return subjects;
  }

  exvector image() {
    exvector components;
    for (std::size_t i = 0; i < system_.dimension(); ++i) components.push_back(system_.x(i, 1));
    return components;
  }

  static std::string spelled(std::pair<long, long> degrees) {
    return std::to_string(degrees.first) + "/" + std::to_string(degrees.second);
  }

  std::string degree_claim(const Statement& statement, bool negated) {
    require(!system_.has_roots(), "exact degrees are not checked over square roots");
    const auto [subject, claimed] = sides_of(statement.text);
    const Formula fraction = parse(claimed);
    const auto is_count = [](const Formula& part) {
      return part.kind == Formula::Kind::number && (part.text == "0" || part.text[0] != '0');
    };
    require(fraction.kind == Formula::Kind::product && fraction.operands.size() == 2 &&
                fraction.operands[1].inverted && std::ranges::all_of(fraction.operands, is_count) &&
                claimed.find('(') == std::string_view::npos,
            "degrees are written as in 3/2");
    const std::string found = spelled(system_.degrees(
        formulas_for(subject == "@map" ? image() : exvector{system_.value(subject)}, statement)));
    require((found == claimed) != negated, "the degrees are " + found);
    return negated ? ", as they are " + found : "";
  }

  /// The bounds grow with the rank, so a lower bound for it is enough.
  std::string degree_bounds(const Statement& statement) {
    exvector subjects = image();
    subjects.push_back(system_.Htilde(0));
    exvector map = formulas_for(subjects, statement);
    const auto of_energy = system_.degrees({map.back()});
    map.pop_back();
    const auto of_map = system_.degrees(map);
    const long k = system_.rank_of_K();
    const bool full = k == std::ssize(map);
    require(of_energy.first <= k + (full ? 1 : 3) && of_map.first <= k + (full ? 0 : 1) &&
                std::max(of_energy.second, of_map.second) <= k,
            "the degrees pass their bounds");
    return ": at most " + spelled(of_energy) + " for @Htilde and " + spelled(of_map) +
           " for the map, within the bounds for rank " + std::to_string(k);
  }

  Dynamics system_;
  std::map<std::string_view, Lemma> lemmas_;
  int line_ = 1;
};

}  // namespace

std::set<long> radicands_in(std::string_view certificate) {
  std::set<long> radicands;
  const std::string_view mark = "^(1/2)";
  for (auto at = certificate.find(mark); at != std::string_view::npos;
       at = certificate.find(mark, at + 1)) {
    const std::string_view before = certificate.substr(0, at);
    const std::string_view digits = before.substr(before.find_last_not_of("0123456789") + 1);
    long radicand = before.ends_with("(-1)") ? -1 : 0;
    std::from_chars(digits.begin(), digits.end(), radicand);
    if (radicands.insert(radicand).second)
      require(radicand == -1 || GiNaC::numeric(radicand).is_prime(),
              "a square root is not of -1 or a prime");
  }
  return radicands;
}

std::string check(std::string certificate, std::uint64_t budget) {
  // Mail and version control change line ends.
  std::erase(certificate, '\r');
  const std::vector<Statement> statements = statements_of(certificate);
  Checker checker(certificate, budget);
  std::string report;
  try {
    report = checker.run(statements);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw Invalid(error.what(), checker.line());
  }
  if (sealed(certificate.substr(0, certificate.rfind("end "))) != certificate) {
    throw Invalid("it was changed after it was written: the checksum does not match",
                  static_cast<int>(std::ranges::count(certificate, '\n')));
  }
  return report;
}

}  // namespace kahan::checker
