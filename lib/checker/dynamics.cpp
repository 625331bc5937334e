#include "checker/dynamics.hpp"

#include <ginac/add.h>
#include <ginac/matrix.h>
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

ex substituted(const ex& formula, const GiNaC::exmap& values) {
  return formula.subs(values, GiNaC::subs_options::no_pattern);
}

}  // namespace

Dynamics::Dynamics(std::uint64_t seed, std::set<long> radicands, std::uint64_t budget)
    : radicands_(std::move(radicands)), residues_(seed, radicands_), expander_(budget) {}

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
      constants_.emplace(name, symbol());
    }
  } else if (statement.is("step", 2) && !h_) {
    require_new(words[1]);
    step_is_free_ = statement.text == words[1];
    h_ = step_is_free_ ? symbol() : in_the_system(statement.text, 0);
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
  for (const ex& divisor : divisors_) require_non_zero(divisor);
  require_non_zero(J(0));
}

std::size_t Dynamics::index_of(std::string_view variable) const {
  require(names_.contains(variable), "`" + std::string(variable) + "` is not a variable");
  return names_.at(variable);
}

ex Dynamics::x(std::size_t i, int level) {
  require(level <= max_level, "a formula looks too many steps ahead");
  while (std::ssize(levels_) <= level) {
    exvector symbols;
    while (symbols.size() < dimension())
      reach_.emplace(symbols.emplace_back(symbol()), levels_.size());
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
  return word(sign > 0 ? "D" : "D backwards", level, [this, level, sign] {
    static const symbol t;
    if (!determinant_) {
      require(dimension() <= 30, "the determinant is too large to write out");
      GiNaC::matrix M(dimension(), dimension());
      for (std::size_t i = 0; i < dimension(); ++i) {
        M(i, i) = 1;
        for (const auto& [j, slope] : jacobian_[i]) M(i, j) -= t * slope;
      }
      determinant_ = M.determinant(GiNaC::determinant_algo::laplace);
    }
    return substituted(at(*determinant_, level), {{t, sign * *h_ / 2}});
  });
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
ex Dynamics::G(std::size_t i, int from, int to, const ex& h) {
  const ex middle = moved(f_[i], [&](std::size_t j) { return (x(j, from) + x(j, to)) / 2; });
  return x(i, to) - x(i, from) - h * (2 * middle - at(f_[i], from) / 2 - at(f_[i], to) / 2);
}

ex Dynamics::step_equation(std::string_view variable) {
  const Formula start = parse(variable);
  require(start.kind == Formula::Kind::name, "a step starts at a variable");
  return G(index_of(start.text), start.count, start.count + 1, *h_);
}

ex Dynamics::moved(const ex& formula, const std::function<ex(std::size_t)>& image) const {
  GiNaC::exmap images;
  for (const ex& symbol : symbols_of(formula)) {
    if (places_.contains(symbol)) images.emplace(symbol, image(places_.at(symbol)));
  }
  return substituted(formula, images);
}

ex Dynamics::at(const ex& formula, int level) {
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

ex Dynamics::value(const Formula& formula, int level, const Placeholders& placeholders) {
  using Kind = Formula::Kind;
  exvector operands;
  for (const Formula& operand : formula.operands) {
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
      require(formula.text == "D" || formula.text == "J" || formula.text == "Htilde",
              "a word with @ is unknown");
      return formula.text == "D" ? D(level) : (formula.text == "J" ? J(level) : Htilde(level));
    case Kind::name: break;
  }
  if (formula.count == 0 && constants_.contains(formula.text)) return constants_.at(formula.text);
  return x(index_of(formula.text), level + formula.count);
}

bool Dynamics::is_zero(const ex& formula) {
  if (expander_.numerator(formula).is_zero()) return true;
  GiNaC::exmap written_out;
  for (const ex& symbol : symbols_of(formula)) {
    if (definitions_.contains(symbol)) written_out.emplace(symbol, definitions_.at(symbol)());
  }
  return !written_out.empty() && expander_.numerator(substituted(formula, written_out)).is_zero();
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
    SparseRow row{{i, 1}, {dimension(), sign * *h_ * f_[i]}};
    for (const auto& [j, slope] : jacobian_[i]) row[j] -= sign * *h_ / 2 * slope;
    for (const auto& [j, entry] : row)
      rows[i].emplace(j, residues_.value(at(entry, level), orbit.values));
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

std::pair<long, long> Dynamics::degrees(const exvector& components) {
  // With roots taken for free symbols, less may cancel: the degrees are then upper bounds.
  GiNaC::exmap roots;
  exvector fractions;
  ex common = 1;
  for (const ex& component : components) {
    for (const ex& symbol : symbols_of(component))
      require(!reach_.contains(symbol) || reach_.at(symbol) == 0,
              "degrees need a function of the variables");
    expander_.spend(expander_.numerator(component).nops());
    fractions.push_back(component.to_rational(roots).numer_denom());
    common = GiNaC::lcm(common, fractions.back().op(1).expand()).expand();
  }
  const symbol t;
  const auto degree = [&](const ex& polynomial) {
    return moved(polynomial, [&](std::size_t i) { return t * x(i, 0); }).expand().degree(t);
  };
  long above = 0;
  for (const ex& fraction : fractions) {
    if (!fraction.op(0).is_zero())
      above =
          std::max<long>(above, degree(fraction.op(0)) + degree(common) - degree(fraction.op(1)));
  }
  return {above, degree(common)};
}

long Dynamics::rank_of_K() {
  std::vector<LinearSystem::Row> rows(dimension());
  for (std::size_t i = 0; i < dimension(); ++i) {
    for (const auto& [j, bracket] : K_[i]) rows[i].emplace(j, value_on(orbit_.value(), bracket));
  }
  return static_cast<long>(LinearSystem(residues_, std::move(rows)).rank());
}

}  // namespace kahan::checker
