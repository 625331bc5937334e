#include "checker/dynamics.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <ginac/add.h>
#include <ginac/mul.h>
#include <ginac/normal.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

namespace kahan::checker {

using GiNaC::ex_to;
using GiNaC::numeric;
using GiNaC::symbol;

namespace {

constexpr int max_level = 200;

bool is_denominator(const ex& part) {
  return GiNaC::is_a<GiNaC::power>(part) && part.op(1).info(GiNaC::info_flags::negative);
}

bool holds_derivative(const FormulaTree& formula) {
  return formula.kind == FormulaTree::Kind::derivative ||
         std::ranges::any_of(formula.operands, holds_derivative);
}

}  // namespace

Dynamics::Dynamics(std::uint64_t seed, std::set<long> radicands, std::uint64_t budget)
    : radicands_(std::move(radicands)),
      residues_(seed, radicands_),
      expander_(radicands_, budget) {}

bool Dynamics::declare(const Statement& statement) {
  const auto& words = statement.words;
  const auto require_new = [&](std::string_view name) {
    require(is_name(name) && !names_.contains(name) && !constants_.contains(name),
            "a name is malformed or taken");
  };
  if (words[0] == "variables" && statement.text.empty() && names_.empty()) {
    for (const std::string_view name : std::span(words).subspan(1)) {
      require_new(name);
      names_.emplace(name, names_.size());
    }
    K_.resize(dimension());
    for (std::size_t i = 0; i < dimension(); ++i) places_.emplace(x(i, 0), i);
  } else if (words[0] == "parameters" && statement.text.empty() && !h_) {
    for (const std::string_view name : std::span(words).subspan(1)) {
      require_new(name);
      constants_.emplace(name, symbol(std::string(name)));
    }
  } else if (statement.is("step", 2) && !h_) {
    require_new(words[1]);
    step_is_free_ = statement.text == words[1];
    h_ = step_is_free_ ? symbol(std::string(words[1])) : in_the_system(statement.text, 0);
    constants_.emplace(words[1], *h_);
  } else if (statement.is("hamiltonian", 1) && !H_ && f_.empty()) {
    H_ = in_the_system(statement.text, 3);
  } else if (statement.is("bracket", 3) && H_) {
    const std::size_t i = index_of(words[1]);
    const std::size_t j = index_of(words[2]);
    require(i < j && K_[i].emplace(j, in_the_system(statement.text, 0)).second,
            "a bracket is out of order or repeated");
    K_[j].emplace(i, -K_[i].at(j));
  } else if (statement.is("field", 2) && !H_) {
    require(f_.emplace(index_of(words[1]), in_the_system(statement.text, 2)).second,
            "an equation is repeated");
  } else if (statement.is("point", 2)) {
    point_.push_back(statement);
  } else {
    return false;
  }
  require(statement.hints.empty(), "the system's statements take no indented lines");
  return true;
}

void Dynamics::complete() {
  require(dimension() > 0 && h_ && (H_ || f_.size() == dimension()), "the system is incomplete");
  if (H_) {
    SparseRow dH = gradient(*H_);
    for (std::size_t i = 0; i < dimension(); ++i) {
      for (const auto& [j, bracket] : K_[i]) f_[i] += bracket * dH[j];
    }
  }
  for (std::size_t i = 0; i < dimension(); ++i) {
    jacobian_.push_back(gradient(f_[i]));
    // The step is linear in the image, with the matrix I − (h/2) f′(x); and it is symmetric.
    ex linear = x(i, 1) - x(i, 0) - *h_ * f_[i];
    for (const auto& [j, slope] : jacobian_[i]) linear -= *h_ / 2 * slope * (x(j, 1) - x(j, 0));
    require(is_zero(G(i, 0, 1, *h_) - linear), "the step is not linear in the image");
    require(is_zero(G(i, 0, 1, *h_) + G(i, 1, 0, -*h_)), "the step is not symmetric");
  }
  orbit_ = orbit_from(point_);
  for (const ex& divisor : divisors_) {
    require(gradient(divisor).empty(), "the system divides by a variable");
    require_non_zero(divisor);
  }
  require_non_zero(J(0));
}

std::size_t Dynamics::index_of(std::string_view variable) const {
  require(names_.contains(variable), "`" + std::string(variable) + "` is not a variable");
  return names_.at(variable);
}

ex Dynamics::x(std::size_t i, int level) {
  require(level <= max_level, "a formula looks too many steps ahead");
  while (std::ssize(levels_) <= level) {
    exvector symbols(dimension());
    for (const auto& [name, place] : names_) {
      symbols[place] = symbol(std::string(name) + std::string(levels_.size(), '\''));
      reach_.emplace(symbols[place], levels_.size());
    }
    levels_.push_back(symbols);
  }
  return levels_[level].at(i);
}

/// D and H̃ stay symbols for as long as that is enough.
ex Dynamics::word(std::string_view name, int level, const std::function<ex()>& definition) {
  require(orbit_ && level <= max_level, "D or Htilde is out of place");
  const auto [item, is_new] = words_.try_emplace({name, level}, symbol());
  if (is_new) {
    definitions_.emplace(item->second, definition);
    reach_.emplace(item->second, level + 1);
  }
  return item->second;
}

ex Dynamics::D(int level, int sign) {
  return word(sign > 0 ? "D" : "Dminus", level, [this, level, sign] {
    if (!determinants_.contains(sign)) determinants_.emplace(sign, cramer(sign, false).back());
    return at(determinants_.at(sign), level);
  });
}

Dynamics::Matrix Dynamics::step_matrix(int sign) {
  require(dimension() <= 30, "the determinant is too large to write out");
  Matrix matrix{std::vector<SparseRing::Row>(dimension()), {}};
  for (std::size_t i = 0; i < dimension(); ++i) {
    auto [rest, divisor] = expander_.ratio(G(i, 0, 1, sign * *h_));
    for (std::size_t j = 0; j < dimension(); ++j) {
      const auto parts = expander_.coefficients(rest, expander_.variable(x(j, 1)));
      if (parts.size() > 1) matrix.rows[i].emplace(j, parts[1]);
      rest = parts[0];
    }
    matrix.rows[i].emplace(dimension(), rest);
    matrix.divisors.push_back(divisor);
  }
  return matrix;
}

/// Y₁, …, Yₙ and D, by Cramer's rule; the Y are left 0 unless they are wanted.
exvector Dynamics::cramer(int sign, bool with_image) {
  const std::size_t n = dimension();
  auto [rows, divisors] = step_matrix(sign);
  for (SparseRing::Row& row : rows) {
    if (!with_image) row.erase(n);
  }
  exvector solution(n + 1);
  for (const auto& [columns, determinant] : expander_.minors(rows)) {
    std::size_t j = 0;
    while (columns.contains(j)) ++j;
    solution[j] = expander_.formula(determinant) / GiNaC::mul(divisors);
    if ((n - j) % 2 == 1) solution[j] = -solution[j];
  }
  return solution;
}

exvector Dynamics::map(int level, int sign) {
  if (!maps_.contains(sign)) {
    maps_.emplace(sign, cramer(sign, true));
    determinants_.emplace(sign, maps_.at(sign).back());
  }
  exvector parts = maps_.at(sign);
  for (ex& part : parts) part = at(part, level);
  return parts;
}

ex Dynamics::J(int level) { return D(level + 1, -1) / D(level); }

ex Dynamics::Htilde(int level) {
  require(is_hamiltonian(), "Htilde needs a Hamiltonian");
  return word("Htilde", level, [this, level] { return E(level, level + 1); });
}

ex Dynamics::E(int from, int to) {
  require(is_hamiltonian(), "the claim needs a Hamiltonian");
  exvector terms{at(*H_, from)};
  for (const auto& [i, slope] : gradient(*H_))
    terms.push_back(at(slope, from) * (x(i, to) - x(i, from)) / 3);
  return GiNaC::add(terms);
}

/// Kahan's method in its Runge–Kutta form.
ex Dynamics::G(std::size_t i, const Point& from, const Point& to, const ex& h) {
  const ex middle = moved(f_[i], [&](std::size_t j) { return (from(j) + to(j)) / 2; });
  return to(i) - from(i) - h * (2 * middle - moved(f_[i], from) / 2 - moved(f_[i], to) / 2);
}

ex Dynamics::G(std::size_t i, int from, int to, const ex& h) {
  const auto point = [this](int level) { return [this, level](auto j) { return x(j, level); }; };
  return G(i, point(from), point(to), h);
}

std::pair<std::size_t, int> Dynamics::place_of(std::string_view variable) const {
  const FormulaTree name = parse(variable);
  require(name.kind == FormulaTree::Kind::name, "a variable is needed here");
  return {index_of(name.text), name.count};
}

ex Dynamics::step_equation(std::string_view variable) {
  const auto [i, level] = place_of(variable);
  return G(i, level, level + 1, *h_);
}

Dynamics::SparseRow Dynamics::shifted_jacobian(std::size_t i, int level, int sign) {
  SparseRow row{{i, 1}};
  for (const auto& [j, slope] : jacobian_[i]) row[j] -= sign * *h_ / 2 * at(slope, level);
  return row;
}

ex Dynamics::moved(const ex& formula, const Point& image) const {
  GiNaC::exmap images;
  for (const ex& symbol : symbols_of(formula)) {
    if (places_.contains(symbol)) images.emplace(symbol, image(places_.at(symbol)));
  }
  return substituted(formula, images);
}

ex Dynamics::at(const ex& formula, int level) {
  if (level == 0) return formula;
  return moved(formula, [&](std::size_t i) { return x(i, level); });
}

/// Term by term, so that a lattice costs its length and not the square of it.
Dynamics::SparseRow Dynamics::gradient(const ex& formula) const {
  SparseRow slopes;
  for (const ex& term : terms_of(formula)) {
    for (const ex& unknown : symbols_of(term)) {
      if (places_.contains(unknown))
        slopes[places_.at(unknown)] += term.diff(ex_to<symbol>(unknown));
    }
  }
  return slopes;
}

bool Dynamics::is_polynomial(const ex& formula, int degree) const {
  return std::ranges::all_of(gradient(formula), [&](const auto& slope) {
    return degree > 0 && is_polynomial(slope.second, degree - 1);
  });
}

ex Dynamics::in_the_system(std::string_view formula, int degree) {
  require(dimension() > 0, "the variables come first");
  ex result = value(formula);
  const bool has_step = step_is_free_ && h_ && result.has(*h_);
  require(levels_.size() == 1 && !has_step && is_polynomial(result, degree),
          "this is not a polynomial of degree at most " + std::to_string(degree) +
              " in the variables alone");
  return result;
}

ex Dynamics::value(std::string_view formula, int level, const Placeholders& placeholders) {
  return value(parse(formula), level, placeholders);
}

ex Dynamics::value(const FormulaTree& formula, int level, const Placeholders& placeholders) {
  using Kind = FormulaTree::Kind;
  if (formula.kind == Kind::derivative) return at(derivative(formula), level);
  if (formula.kind == Kind::abbreviation) {
    require(abbreviations_.contains(formula.text), "an abbreviation is unknown");
    return at(abbreviations_.at(formula.text), level);
  }
  exvector operands;
  for (const FormulaTree& operand : formula.operands) {
    const ex part = value(operand, level + (formula.kind == Kind::next ? 1 : 0), placeholders);
    // Before GiNaC can cancel it.
    if (operand.inverted && formula.kind == Kind::product) require_non_zero(part);
    operands.push_back(!operand.inverted ? part : (formula.kind == Kind::sum ? -part : 1 / part));
  }
  switch (formula.kind) {
    case Kind::number: return numeric(std::string(formula.text).c_str());
    case Kind::root: return GiNaC::sqrt(ex(numeric(std::string(formula.text).c_str())));
    case Kind::sum: return GiNaC::add(operands);
    case Kind::product: return GiNaC::mul(operands);
    case Kind::next: return operands[0];
    case Kind::power:
      if (!GiNaC::is_a<symbol>(operands[0]))
        expander_.spend(std::uint64_t{1} * formula.count * formula.count * formula.count);
      return pow(operands[0], formula.count);
    case Kind::placeholder:
      require(placeholders != nullptr, "only a form may name a lemma");
      return placeholders(formula.text, level + formula.count);
    case Kind::word:
      if (formula.text == "J") return J(level);
      if (formula.text == "Htilde") return Htilde(level);
      require(formula.text == "D" || formula.text == "Dminus", "a word with @ is unknown");
      return D(level, formula.text == "D" ? 1 : -1);
    case Kind::name:
    case Kind::abbreviation:
    case Kind::derivative: break;
  }
  if (formula.count == 0 && constants_.contains(formula.text)) return constants_.at(formula.text);
  return x(index_of(formula.text), level + formula.count);
}

/// Of the operand as a function of the point, the parameters and the step.
ex Dynamics::derivative(const FormulaTree& formula) {
  require(orbit_.has_value(), "the system holds a derivative");
  const ex by = value(formula.text);
  require(GiNaC::is_a<symbol>(by) &&
              (places_.contains(by) || ex_to<symbol>(by).get_name() == formula.text),
          "a derivative is by a variable, a parameter or a free step");
  ex slope = differentiable(formula.operands.at(0)).diff(ex_to<symbol>(by));
  expander_.spend(std::distance(slope.preorder_begin(), slope.preorder_end()));
  return slope;
}

ex Dynamics::differentiable(const FormulaTree& formula) {
  const ex function = without_words(value(formula, 0, {}));
  differentiates_the_map_ |= reach_of(function) > 0;
  ex of_x = function_of_x(function);
  if (!holds_derivative(formula) ||
      std::none_of(of_x.preorder_begin(), of_x.preorder_end(), is_denominator))
    return of_x;
  // A quotient is put in lowest terms, or each further derivative would double it.
  GiNaC::exmap roots;
  const ex parts = of_x.to_rational(roots).numer_denom();
  return substituted(parts.op(0).expand() / GiNaC::sqrfree(parts.op(1).expand()), roots);
}

std::span<const Statement> Dynamics::begin_claim(std::span<const Statement> hints) {
  abbreviations_.clear();
  differentiates_the_map_ = false;
  for (; !hints.empty() && hints[0].is("where", 2); hints = hints.subspan(1)) {
    const FormulaTree name = parse(hints[0].words[1]);
    require(name.kind == FormulaTree::Kind::abbreviation &&
                abbreviations_.emplace(name.text, differentiable(parse(hints[0].text))).second,
            "an abbreviation is malformed or repeated");
  }
  return hints;
}

bool Dynamics::agrees(const ex& difference) {
  // A derivative has the map put in, where the lemma may have left the image.
  return is_zero(differentiates_the_map_ ? function_of_x(difference) : difference);
}

ex Dynamics::function_of_x(const ex& formula) {
  ex function = without_words(formula);
  for (int level = reach_of(function); level > 0; --level) {
    const exvector Y = map(level - 1, 1);
    GiNaC::exmap image;
    for (std::size_t i = 0; i < dimension(); ++i) image.emplace(x(i, level), Y[i] / Y.back());
    function = substituted(function, image);
    // The formula grows by a factor at each level.
    algebra().spend(std::distance(function.preorder_begin(), function.preorder_end()));
  }
  return function;
}

ex Dynamics::without_words(const ex& formula, const ex& kept) {
  GiNaC::exmap meanings;
  for (const ex& symbol : symbols_of(formula)) {
    if (definitions_.contains(symbol) && !symbol.is_equal(kept))
      meanings.emplace(symbol, definitions_.at(symbol)());
  }
  return meanings.empty() ? formula : substituted(formula, meanings);
}

int Dynamics::reach_of(const ex& formula) const {
  int last = 0;
  for (const ex& symbol : symbols_of(formula))
    last = std::max(last, reach_.contains(symbol) ? reach_.at(symbol) : 0);
  return last;
}

bool Dynamics::is_zero(const ex& formula) {
  if (expander_.is_zero(formula)) return true;
  const ex in_full = without_words(formula);
  return !in_full.is_equal(formula) && expander_.is_zero(in_full);
}

Dynamics::Orbit Dynamics::orbit_from(std::span<const Statement> coordinates) {
  Orbit orbit;
  for (const Statement& coordinate : coordinates) {
    require(coordinate.words.size() == 2 && is_name(coordinate.words[1]),
            "a coordinate is malformed");
    const ex name = value(coordinate.words[1]);
    const Residue given = residues_.value(value(coordinate.text), {});
    if (GiNaC::is_a<symbol>(name)) orbit.values.emplace(name, given);
    require(residues_.value(name, orbit.values) == given, "the point has two values for one name");
  }
  return orbit;
}

/// (I − sign·(h/2) f′)·increment = sign·h·f, at a point of the orbit.
LinearSystem Dynamics::linear_step(const Orbit& orbit, int level, int sign) {
  std::vector<LinearSystem::Row> rows(dimension());
  for (std::size_t i = 0; i < dimension(); ++i) {
    SparseRow row = shifted_jacobian(i, level, sign);
    row.emplace(dimension(), sign * *h_ * at(f_[i], level));
    for (const auto& [j, entry] : row) rows[i].emplace(j, residues_.value(entry, orbit.values));
  }
  return {residues_, std::move(rows)};
}

Residue Dynamics::value_on(Orbit& orbit, const ex& formula) {
  const GiNaC::exset symbols = symbols_of(formula);
  for (const ex& symbol : symbols) {
    while (reach_.contains(symbol) && orbit.steps < reach_.at(symbol)) {
      const LinearSystem step = linear_step(orbit, orbit.steps, 1);
      require(!cln::zerop(step.determinant()), "the step is singular at the point");
      const std::vector<Residue> increment = step.solution();
      for (std::size_t i = 0; i < dimension(); ++i) {
        orbit.values.emplace(x(i, orbit.steps + 1),
                             residues_.value(x(i, orbit.steps), orbit.values) + increment[i]);
      }
      ++orbit.steps;
    }
  }
  for (const auto& [key, symbol] : words_) {
    const auto& [name, level] = key;
    if (!symbols.contains(symbol) || orbit.values.contains(symbol)) continue;
    orbit.values.emplace(
        symbol, name == "Htilde" ? residues_.value(E(level, level + 1), orbit.values)
                                 : linear_step(orbit, level, name == "D" ? 1 : -1).determinant());
  }
  return residues_.value(formula, orbit.values);
}

void Dynamics::require_non_zero(const ex& formula) {
  require(!formula.is_zero(), "there is a division by zero");
  if (GiNaC::is_a<numeric>(formula)) return;
  if (!orbit_) divisors_.insert(formula);
  require(!orbit_ || !cln::zerop(value_on(*orbit_, formula)),
          "a divisor vanishes on the orbit of the point");
}

bool Dynamics::is_non_zero_at(const ex& formula, std::span<const Statement> coordinates) {
  Orbit orbit = orbit_from(coordinates);
  return !cln::zerop(value_on(orbit, formula));
}

bool Dynamics::is_regular_at(const exvector& point) {
  Orbit there{orbit_.value().values, 0};
  for (std::size_t i = 0; i < dimension(); ++i) there.values.at(x(i, 0)) = residue(point.at(i));
  return !cln::zerop(linear_step(there, 0, 1).determinant());
}

long Dynamics::rank_of(const std::vector<SparseRow>& matrix) {
  std::vector<LinearSystem::Row> rows(matrix.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    // Past the column of the right-hand side.
    for (const auto& [j, entry] : matrix[i]) rows[i].emplace(rows.size() + 1 + j, residue(entry));
  }
  return static_cast<long>(LinearSystem(residues_, std::move(rows)).rank());
}

}  // namespace kahan::checker
