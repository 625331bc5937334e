#include "algebra/term.hpp"

#include <algorithm>
#include <numeric>
#include <string>

#include <ginac/numeric.h>
#include <ginac/operators.h>

namespace kahan {

GiNaC::numeric Term::coefficient() const {
  const GiNaC::numeric magnitude = GiNaC::numeric(std::string(numerator).c_str()) /
                                   GiNaC::numeric(std::string(denominator).c_str());
  return negative ? -magnitude : magnitude;
}

std::vector<std::size_t> Layout::sorted(std::span<const int> exponents, std::size_t rows) const {
  const auto part = [&](std::size_t row, std::size_t from, std::size_t to) {
    return exponents.subspan(row * size + from, to - from);
  };
  const auto degree = [](std::span<const int> powers) {
    return std::accumulate(powers.begin(), powers.end(), 0L);
  };
  const auto compare = [](std::span<const int> a, std::span<const int> b) {
    return std::lexicographical_compare_three_way(a.begin(), a.end(), b.begin(), b.end());
  };
  std::vector<std::pair<long, long>> grades(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    grades[row] = {degree(part(row, parameters_end, steps_end)),
                   degree(part(row, 0, variables_end))};
  }
  std::vector<std::size_t> order(rows);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    if (grades[a] != grades[b]) return grades[a] < grades[b];
    const auto in_variables = compare(part(a, 0, variables_end), part(b, 0, variables_end));
    if (std::is_neq(in_variables)) return std::is_gt(in_variables);
    const auto rest_of_a = part(a, variables_end, size);
    const auto rest_of_b = part(b, variables_end, size);
    if (degree(rest_of_a) != degree(rest_of_b)) return degree(rest_of_a) < degree(rest_of_b);
    return std::is_gt(compare(rest_of_a, rest_of_b));
  });
  return order;
}

}  // namespace kahan
