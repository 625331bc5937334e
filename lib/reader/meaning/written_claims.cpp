#include "reader/meaning/written_claims.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <ginac/operators.h>

#include "algebra/elimination.hpp"
#include "algebra/evaluate.hpp"
#include "algebra/expression.hpp"
#include "algebra/modular/prime_field.hpp"
#include "reader/doubts/doubtful_substitutions.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/grammar/formula_parser.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/meaning/array_algebra.hpp"
#include "reader/meaning/indices.hpp"
#include "reader/meaning/interpreter.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "system/claim.hpp"
#include "system/derivative.hpp"
#include "system/vocabulary.hpp"

namespace kahan {

namespace {

Degrees read_degrees(Tokens tokens) {
  const auto is_count = [](const Token& token) {
    return token.is_number() && token.text.size() < 10 &&
           token.text.find_first_not_of("0123456789") == std::string::npos;
  };
  if (tokens.size() == 1 && is_count(tokens[0])) return {std::stol(tokens[0].text), 0};
  if (tokens.size() != 3 || !is_count(tokens[0]) || !tokens[1].is("/") || !is_count(tokens[2])) {
    tokens[0].place.fail("expected the degrees of numerator and denominator",
                         "write them like `3/2`");
  }
  return {std::stol(tokens[0].text), std::stol(tokens[2].text)};
}

std::pair<Tokens, Tokens> sides_of(Tokens tokens, std::string_view sign, const std::string& form) {
  const std::size_t middle = tokens.find(sign);
  if (middle == 0 || middle + 1 >= tokens.size())
    tokens.place().fail("this claim needs two sides", "write `" + form + "`");
  return {tokens.first(middle), tokens.subspan(middle + 1)};
}

std::pair<Quantities, Quantities> entries_of_both(const WrittenFormula& left,
                                                  const WrittenFormula& right,
                                                  Interpreter& interpreter) {
  Quantity a = interpreter.evaluate(left);
  Quantity b = interpreter.evaluate(right);
  const Place place = left.place.through(right.place);
  Count work = 0;
  if (b.array && !a.array && a.formula.is_zero()) a = ArrayAlgebra(place, work).shaped_like(b, a);
  return {a.scalars(), ArrayAlgebra(place, work).shaped_like(a, b).scalars()};
}

Quantities images_of_variables(const WrittenClaim& written, const Symbols& variables,
                               Interpreter& interpreter) {
  Quantities images;
  for (const ex& x : variables) images.push_back({x});
  std::vector<bool> is_named(variables.size());
  for (std::size_t i = 0; i < written.formulas.size(); i += 2) {
    const WrittenFormula& left = written.formulas[i];
    const WrittenFormula& right = written.formulas[i + 1];
    const auto [from, to] = entries_of_both(left, right, interpreter);
    for (std::size_t j = 0; j < from.size(); ++j) {
      const std::optional<std::size_t> place = variables.find(from[j].formula);
      if (!place) {
        left.place.fail(left.place.quoted() + (from.size() == 1 ? " is not a variable"
                                                                : " holds more than variables"),
                        "a substitution moves only variables: parameters and the step are fixed");
      }
      if (is_named[*place])
        left.place.fail("`" + name_of(from[j].formula) + "` is given two images");
      if (vocabulary::occurs_in(to[j].formula)) {
        right.place.fail("a substitution cannot use `next`, `D` or `Htilde`",
                         "write the image in the variables and parameters");
      }
      is_named[*place] = true;
      images[*place] = to[j];
    }
  }
  return images;
}

/// The values mod p of a polynomial in the variables and D, at two points with the same parameters.
std::pair<Residue, Residue> two_values(const ex& P, const System& system,
                                       const Radicands& radicands, Random& random) {
  const PrimeField field(random, radicands);
  Values<Residue> point{{system.step.symbol, field.sample(random)}};
  for (const ex& parameter : system.parameters) point.emplace(parameter, field.sample(random));
  const auto at_point = [&](const ex& formula) { return evaluate_at(formula, field, point); };
  const auto sample = [&] {
    for (const ex& x : system.variables) point.insert_or_assign(x, field.sample(random));
    if (P.has(vocabulary::D())) {
      point.insert_or_assign(vocabulary::D(), eliminated(shifted_jacobian(system, -1),
                                                         system.dimension(), field, at_point)
                                                  .determinant());
    }
    return at_point(P);
  };
  const Residue first = sample();
  return {first, sample()};
}

bool is_written_as_polynomial(const ex& formula, const Symbols& variables) {
  if (GiNaC::is_a<GiNaC::power>(formula) && formula.op(1).info(GiNaC::info_flags::negative))
    return !variables.occur_in(formula) && !vocabulary::occurs_in(formula);
  return std::all_of(formula.begin(), formula.end(),
                     [&](const ex& part) { return is_written_as_polynomial(part, variables); });
}

/// `value` is that of what is written.
ex darboux_polynomial(const Quantity& value, const WrittenFormula& written, const System& system,
                      Interpreter& interpreter) {
  ex P = value.formula;
  if (steps_in(P) > 0) {
    written.place.fail("a Darboux polynomial cannot use `next` or `Htilde`",
                       "write it as a polynomial in the variables and `D`");
  }
  if (!is_written_as_polynomial(P, system.variables)) {
    if (vocabulary::occurs_in(P))
      written.place.fail("a Darboux polynomial must be a polynomial in the variables and `D`");
    constexpr Count highest_degree = 1'000;
    const Count degree = value.size.degree;
    if (degree > highest_degree)
      written.place.refuse(
          fmt::format(
              "a Darboux polynomial that is written as a quotient is past the limit of degree {}",
              highest_degree),
          "cancel its denominator");
    P = interpreter.polynomial(written, system.variables, std::max<Count>(degree, 100),
                               "a Darboux polynomial must be a polynomial in the variables");
  }
  Random random(written.place.begin);
  for (int attempt = 0; attempt < 3; ++attempt) {
    try {
      const auto [first, second] = two_values(P, system, interpreter.radicands(), random);
      if (first != second) return P;
      if (attempt > 0 && first.is_zero())
        written.place.fail("this is zero, and so defines no hypersurface");
    } catch (const Pole&) {
      // An unlucky prime, or point.
    }
  }
  written.place.fail("this does not depend on the variables, and so defines no hypersurface");
}

WrittenClaim parse_claim(const Statement& statement, Scope& scope) {
  const Tokens body = statement.body;
  WrittenClaim written{{.kind = statement.claim,
                        .statement = body.typed(),
                        .negated = statement.negated,
                        .line = statement.place.line},
                       {}};
  const auto add = [&](Tokens tokens) { written.formulas.push_back(parse_formula(tokens, scope)); };
  const ClaimRule rule = rule_for(statement.claim);
  if (rule.subject == Subject::equation) {
    const auto [left, right] = sides_of(body, "=", "identity: A = B");
    add(left);
    add(right);
  } else if (rule.subject == Subject::degrees) {
    const auto [left, right] = sides_of(body, "=", "degree: F = 3/2");
    if (!left.is_word("map") || scope.declared.contains(left[0].text)) add(left);
    written.claim.degrees = read_degrees(right);
  } else if (rule.subject == Subject::substitution) {
    for (const Tokens replacement : split_at_commas(body.unbracketed())) {
      const auto [left, right] =
          sides_of(replacement, "->", fmt::format("{}: x -> -x, y -> -y", rule.keyword));
      add(left);
      add(right);
    }
    if (written.formulas.empty()) body.place().fail("this substitution is empty");
  } else if (rule.subject == Subject::list) {
    for (const Tokens item : split_at_commas(body)) add(item);
  } else {
    add(body);
  }
  return written;
}

}  // namespace

std::vector<WrittenClaim> parse_claims(const Statement& statement, Scope& scope, Indices& indices) {
  WrittenClaim pattern = parse_claim(statement, scope);
  const Subject subject = rule_for(statement.claim).subject;
  const bool is_one = subject == Subject::substitution || subject == Subject::list;
  std::vector<WrittenClaim> claims;
  indices.repeat(statement, std::move(pattern.formulas), [&](WrittenFormulas& formulas) {
    if (claims.size() == max_variables)
      statement.place.refuse(fmt::format("this is past the limit of {} claims", max_variables));
    if (claims.empty() || !is_one) claims.push_back({pattern.claim, {}});
    if (!is_one && !statement.ranges.empty())
      claims.back().claim.statement += " for " + indices.counters().bindings();
    std::ranges::move(formulas, std::back_inserter(claims.back().formulas));
  });
  if (claims.empty())
    statement.place.fail("the range of this claim is empty, so it claims nothing");
  for (std::size_t i = 0; is_one && i < statement.ranges.size(); ++i)
    claims[0].claim.statement += (i == 0 ? " for " : ", ") + statement.ranges[i].typed();
  return claims;
}

Claim claim_from(const WrittenClaim& written, const System& system, Interpreter& interpreter,
                 Warnings& warnings) {
  Claim claim = written.claim;
  const Subject subject = rule_for(claim.kind).subject;
  Quantities formulas;
  if (subject == Subject::equation) {
    const auto [left, right] =
        entries_of_both(written.formulas[0], written.formulas[1], interpreter);
    for (std::size_t i = 0; i < left.size(); ++i)
      formulas.insert(formulas.end(), {left[i], right[i]});
  } else if (subject == Subject::substitution) {
    formulas = images_of_variables(written, system.variables, interpreter);
  } else if (subject == Subject::matrix) {
    const Quantity B = interpreter.evaluate(written.formulas[0]);
    const std::size_t n = system.dimension();
    if (!B.array || B.array->rows != n || B.array->columns != n) {
      written.formulas[0].place.fail(
          fmt::format("the bracket has the wrong size: it must be a {0} × {0} matrix, but is {1}",
                      n, B.description()),
          "give it a row and a column for each variable, as in `[[0, x], [-x, 0]]`");
    }
    formulas = B.scalars();
  } else if (subject == Subject::list) {
    for (const WrittenFormula& formula : written.formulas)
      std::ranges::move(interpreter.evaluate(formula).scalars(), std::back_inserter(formulas));
  } else if (!written.formulas.empty()) {
    formulas = {interpreter.scalar(written.formulas[0])};
    if (claim.kind == ClaimKind::darboux)
      formulas[0].formula =
          darboux_polynomial(formulas[0], written.formulas[0], system, interpreter);
  }
  for (const Quantity& formula : formulas) {
    claim.formulas.push_back(formula.formula);
    claim.stated.push_back(formula.stated);
  }
  if (subject == Subject::substitution) {
    doubt_inverse(claim, system.variables,
                  written.formulas[0].place.through(written.formulas.back().place), warnings);
  }
  return claim;
}

}  // namespace kahan
