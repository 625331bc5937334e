#include "method/lazy_orbit.hpp"

#include <set>
#include <string>
#include <utility>

namespace kahan {

exvector free_symbols(const System& system) {
  exvector symbols = system.variables.list();
  symbols.insert(symbols.end(), system.parameters.begin(), system.parameters.end());
  if (system.step.is_symbolic()) symbols.push_back(system.step.symbol);
  return symbols;
}

Random random_for(const System& system, const std::string& purpose) {
  // A set of magnitudes, since GiNaC's order and signs change from run to run.
  std::set<GiNaC::numeric> magnitudes;
  const auto collect = [&](const auto& self, const ex& formula) -> void {
    for (const ex& operand : formula) self(self, operand);
    if (!GiNaC::is_a<GiNaC::numeric>(formula)) return;
    const auto& z = GiNaC::ex_to<GiNaC::numeric>(formula);
    magnitudes.insert({abs(z.real()), abs(z.imag())});
  };
  collect(collect, system.step.value);
  for (const ex& component : system.field) collect(collect, component);
  if (system.hamiltonian) collect(collect, system.hamiltonian->H);
  std::string seed = purpose;
  for (const GiNaC::numeric& q : magnitudes) {
    if (q != 0 && q != 1) seed += " " + digits(q.numer()) + "/" + digits(q.denom());
  }
  return Random(seed);
}

LazyOrbit<PrimeField> random_orbit(const System& system, Random& random,
                                   const Expansion* formulas) {
  const PrimeField field(random, system.radicands);
  Values<Residue> values;
  for (const ex& symbol : free_symbols(system)) values.emplace(symbol, field.sample(random));
  return {system, field, std::move(values), formulas};
}

LazyOrbit<LineField> random_line(const System& system, Random& random) {
  const LineField field(PrimeField(random, system.radicands));
  Values<LineFunction> values;
  for (const ex& x : system.variables) values.emplace(x, field.random_coordinate(random));
  for (const ex& symbol : free_symbols(system))
    values.emplace(symbol, field.random_constant(random));
  return {system, field, std::move(values)};
}

}  // namespace kahan
