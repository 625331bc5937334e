#pragma once
// Formulas to GiNaC expressions. Sizes are predicted first, so nothing huge is ever started.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "algebra/expression.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"
#include "runtime/limits.hpp"
#include "system/problem.hpp"

namespace kahan {

class Interpreter {
 public:
  /// Both by key. Every name is in one of them.
  Interpreter(std::map<std::string, ex> symbols,
              const std::map<std::string, WrittenFormula>& definitions, Limits limits);

  /// For `grad` and `jacobian`.
  void set_variables(const Symbols& variables) { variables_ = variables; }
  /// From now on, what depends on this system's map can be differentiated.
  void set_system(const System& system) { system_ = &system; }
  /// What ranges have written out is no growth, any more than the text itself.
  void allow_for(Count nodes) { nodes_written_out_ = nodes; }
  void define(const std::string& key, const Quantity& quantity) { known_.emplace(key, quantity); }

  Quantity evaluate(const WrittenFormula& formula);
  /// These fail unless it is a scalar.
  Quantity scalar(const WrittenFormula& formula);
  ex value(const WrittenFormula& formula);
  /// Expanded. Fails unless it is a polynomial of at most that degree, and names the term at fault.
  ex polynomial(const WrittenFormula& formula, const Symbols& variables, std::size_t degree,
                const std::string& rule);

  [[nodiscard]] const Radicands& radicands() const { return radicands_; }
  [[nodiscard]] const std::vector<Divisor>& divisors() const { return divisors_; }

 private:
  Quantity operation(const WrittenFormula& formula);
  Quantity number(const WrittenFormula& formula) const;
  Quantity name(const WrittenFormula& formula);
  Quantity sum_or_product(const WrittenFormula& formula);
  Quantity reciprocal(const Quantity& divisor, const Place& place);
  Quantity power(const WrittenFormula& formula);
  Quantity root(const Quantity& radicand, const Place& place);
  Quantity product_with_arrays(const WrittenFormula& formula, const Quantities& factors);
  Quantity matrix_power(const Quantity& base, const GiNaC::numeric& exponent, const Place& place);
  Quantity list(const WrittenFormula& formula);
  Quantity entry(const WrittenFormula& formula);
  Quantity call(const WrittenFormula& formula);
  Quantity derivative(const WrittenFormula& formula);
  Quantity velocity(const WrittenFormula& formula);
  Quantity coupled_field(const WrittenFormula& formula);
  Symbols symbols_of(const WrittenFormula& formula);
  void require_non_zero(const Quantity& divisor, const Place& place);
  void require_expandable(const Quantity& value, const Place& place);

  [[nodiscard]] bool exceeds_degree(const ex& formula, const Symbols& variables,
                                    std::size_t degree) const;

  std::map<std::string, ex> symbols_;
  const std::map<std::string, WrittenFormula>& definitions_;
  Limits limits_;
  std::map<std::string, Quantity> known_;
  std::vector<std::string> in_progress_;
  std::size_t depth_ = 0;
  std::uint64_t terms_expanded_ = 0;
  std::uint64_t terms_written_ = 0;
  std::uint64_t nodes_written_out_ = 0;
  std::uint64_t bits_in_all_ = 0;
  Count array_work_ = 0;
  Symbols variables_;
  Symbols velocities_;  ///< while coupled equations are solved for them
  const System* system_ = nullptr;
  Radicands radicands_;
  std::vector<Divisor> divisors_;
  GiNaC::exset known_divisors_;
};

}  // namespace kahan
