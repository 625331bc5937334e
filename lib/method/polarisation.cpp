#include "method/polarisation.hpp"

#include <ginac/operators.h>

namespace kahan {

exvector polarised(const exvector& quadratics, const Symbols& x, const Symbols& y) {
  exvector sums;
  for (std::size_t i = 0; i < x.size(); ++i) sums.push_back(x[i] + y[i]);
  const exmap at_sum = x.to(sums);
  const exmap at_y = x.to(y.list());
  exvector result;
  for (const ex& quadratic : quadratics) {
    exvector parts = homogeneous_parts(quadratic, x);
    parts.resize(3);
    const ex& c = parts[0];
    const ex& B = parts[1];
    const ex& Q = parts[2];
    result.push_back(
        ((substitute(Q, at_sum) - Q - substitute(Q, at_y)) / 2 + substitute(B, at_sum) / 2 + c)
            .expand());
  }
  return result;
}

exvector step_equations(const System& system, const Symbols& y) {
  const Symbols& x = system.variables;
  exvector equations = polarised(system.field, x, y);
  for (std::size_t i = 0; i < x.size(); ++i)
    equations[i] = (y[i] - x[i] - system.step.value * equations[i]).expand();
  return equations;
}

ex two_point_energy(const System& system, const Symbols& y) {
  const Hamiltonian& hamiltonian = system.hamiltonian.value();
  const exvector& dH = hamiltonian.gradient;
  return (hamiltonian.H + (dot(dH, y.list()) - dot(dH, system.variables.list())) / 3).expand();
}

}  // namespace kahan
