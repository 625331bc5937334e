#include <iostream>
#include <kahan/kahan.hpp>

int main() {
  const GiNaC::symbol q("q"), p("p"), h("h");
  const GiNaC::ex H = (q * q + p * p) / 2 + q * q * p - p * p * p / 3;
  const auto map = kahan::Map::of_hamiltonian({q, p}, H, {{0, 1}, {-1, 0}}, h);

  const GiNaC::ex Htilde = map.modified_hamiltonian();
  std::cout << map.image()[0] << '\n' << Htilde << '\n' << map.density() << '\n';
  const bool conserved = map.decide_integral(Htilde).verdict == kahan::Verdict::proved;
  const bool drifts = map.decide_integral(H).verdict == kahan::Verdict::refuted;
  return conserved && drifts ? 0 : 1;
}
