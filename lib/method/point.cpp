#include "method/point.hpp"

namespace kahan {

exvector free_symbols(const System& system) {
  exvector symbols = system.variables.list();
  symbols.insert(symbols.end(), system.parameters.begin(), system.parameters.end());
  if (system.step.is_symbolic()) symbols.push_back(system.step.symbol);
  return symbols;
}

Point<PrimeField> random_point(const System& system, Random& random, const Expansion* formulas) {
  const PrimeField field(random, system.radicands);
  Values<Residue> values;
  for (const ex& symbol : free_symbols(system)) values.emplace(symbol, field.sample(random));
  return {system, field, std::move(values), formulas};
}

}  // namespace kahan
