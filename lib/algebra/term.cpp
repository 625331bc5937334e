#include "algebra/term.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <sstream>
#include <string>

#include <ginac/numeric.h>
#include <ginac/operators.h>

namespace kahan {

std::string digits(const GiNaC::numeric& integer) {
  std::ostringstream text;
  text << GiNaC::abs(integer);
  return text.str();
}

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
  std::vector<long> rest_degrees(rows);
  const auto precedes = [&](std::size_t a, std::size_t b) {
    const auto in_variables = compare(part(a, 0, variables_end), part(b, 0, variables_end));
    if (std::is_neq(in_variables)) return std::is_gt(in_variables);
    if (rest_degrees[a] != rest_degrees[b]) return rest_degrees[a] < rest_degrees[b];
    return std::is_gt(compare(part(a, variables_end, size), part(b, variables_end, size)));
  };
  // The kernel's terms fall lexicographically, so within a grade they are mostly in order already.
  struct Grade {
    std::vector<std::size_t> rows;
    bool in_order = true;
  };
  std::map<std::pair<long, long>, Grade> grades;
  for (std::size_t row = 0; row < rows; ++row) {
    rest_degrees[row] = degree(part(row, variables_end, size));
    Grade& grade =
        grades[{degree(part(row, parameters_end, steps_end)), degree(part(row, 0, variables_end))}];
    grade.in_order = grade.in_order && (grade.rows.empty() || precedes(grade.rows.back(), row));
    grade.rows.push_back(row);
  }
  std::vector<std::size_t> order;
  order.reserve(rows);
  for (auto& [degrees, grade] : grades) {
    if (!grade.in_order) std::ranges::stable_sort(grade.rows, precedes);
    order.insert(order.end(), grade.rows.begin(), grade.rows.end());
  }
  return order;
}

}  // namespace kahan
