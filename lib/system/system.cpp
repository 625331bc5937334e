#include "system/system.hpp"

#include <algorithm>

#include <ginac/operators.h>
#include <ginac/power.h>

#include "algebra/fraction.hpp"

namespace kahan {

namespace {

bool has_variable_below(const ex& formula, const Symbols& variables) {
  if (GiNaC::is_a<GiNaC::power>(formula) && formula.op(1).info(GiNaC::info_flags::negative)) {
    return variables.occur_in(formula);
  }
  return std::any_of(formula.begin(), formula.end(),
                     [&](const ex& e) { return has_variable_below(e, variables); });
}

}  // namespace

Generators System::generators() const {
  Generators result{variables.list(), {}, {step.symbol}, radicands};
  const Symbols in_step(symbols_in(step.value));
  const auto in_system = [&](const ex& symbol) {
    return std::ranges::any_of(field, [&](const ex& f) { return f.has(symbol); }) ||
           (hamiltonian && hamiltonian->H.has(symbol));
  };
  for (const ex& parameter : parameters) {
    (in_step.find(parameter) && !in_system(parameter) ? result.steps : result.parameters)
        .push_back(parameter);
  }
  return result;
}

System System::with_symbolic_step() const {
  System result = *this;
  result.step.value = step.symbol;
  return result;
}

System field_system(Symbols variables, exvector parameters, Step step, const exvector& field) {
  System system{std::move(variables), std::move(parameters), std::move(step), {}, {}, {}, {}};
  for (const ex& component : field) {
    system.field.push_back(component.expand());
    collect_radicands(component, system.radicands);
  }
  system.jacobian = jacobian(system.field, system.variables);
  collect_radicands(system.step.value, system.radicands);
  return system;
}

System hamiltonian_system(Symbols variables, exvector parameters, Step step, const ex& H,
                          SparseMatrix K) {
  Hamiltonian structure{H.expand(), std::move(K), {}};
  structure.gradient = gradient(structure.H, variables);
  System system = field_system(std::move(variables), std::move(parameters), std::move(step),
                               times(structure.K, structure.gradient));
  collect_radicands(H, system.radicands);
  for (const SparseRow& row : structure.K) {
    for (const auto& [column, value] : row) collect_radicands(value, system.radicands);
  }
  system.hamiltonian = std::move(structure);
  return system;
}

SparseMatrix darboux_form(std::size_t n, std::size_t rank) {
  SparseMatrix K(n);
  for (std::size_t i = 0; i < rank / 2; ++i) {
    K[i][i + rank / 2] = 1;
    K[i + rank / 2][i] = -1;
  }
  return K;
}

std::optional<ex> as_polynomial(const ex& formula, const Symbols& variables, std::size_t degree) {
  ex expanded = formula.expand();
  if (has_variable_below(expanded, variables)) {
    const Fraction reduced = to_fraction(formula, ring_of(formula, Engine::flint, variables));
    if (reduced.denominator().degree() > 0) return std::nullopt;
    expanded = reduced.to_ex().expand();
  }
  exvector parts = homogeneous_parts(expanded, variables);
  for (; parts.size() > degree + 1; parts.pop_back()) {
    if (!vanishes(parts.back())) return std::nullopt;
  }
  return sum(parts).expand();
}

}  // namespace kahan
