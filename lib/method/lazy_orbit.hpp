#pragma once
// The Kahan map at one point, over any field, without expanding anything.

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "algebra/elimination.hpp"
#include "algebra/modular/line.hpp"
#include "algebra/modular/prime_field.hpp"
#include "method/expansion.hpp"
#include "method/kahan.hpp"
#include "system/claim.hpp"
#include "system/composition.hpp"

namespace kahan {

/// A point with its orbit, which is computed as far as it is asked for. A singular step throws
/// Pole.
template <Field F>
class LazyOrbit {
 public:
  using Element = typename F::Element;

  /// `values` holds the variables, the parameters and a symbolic step. Given `formulas`, the map,
  /// D and H̃ are read from them, right or wrong; otherwise the step's linear system is solved.
  LazyOrbit(const System& system, F field, Values<Element> values,
            const Expansion* formulas = nullptr)
      : system_(&system),
        field_(std::move(field)),
        values_(std::move(values)),
        formulas_(formulas) {
    if (!values_.contains(system.step.symbol))
      values_.emplace(system.step.symbol, value(system.step.value));
  }

  [[nodiscard]] const F& field() const { return field_; }

  /// The value here of a formula in the system's symbols and the claims' vocabulary.
  Element value(const ex& formula) {
    return evaluate(formula, field_, [&](const ex& leaf) {
      if (const auto known = values_.find(leaf); known != values_.end()) return known->second;
      if (vocabulary::is_next(leaf)) return next().value(leaf.op(0));
      if (vocabulary::is_reversed(leaf)) return reversed().value(leaf.op(0));
      if (vocabulary::is_at(leaf)) return moved_to(leaf.op(1)).value(leaf.op(0));
      return values_.emplace(leaf, derived(leaf)).first->second;
    });
  }

  LazyOrbit& next() {
    if (next_) return *next_;
    const std::vector<Element> step = increment();
    Values<Element> image = coordinates();
    for (std::size_t i = 0; i < step.size(); ++i) {
      Element& x = image.at(system_->variables[i]);
      x = x + step[i];
    }
    next_ = std::make_unique<LazyOrbit>(*system_, field_, std::move(image), formulas_);
    return *next_;
  }

  /// The same point, with the step negated.
  LazyOrbit& reversed() {
    if (reversed_) return *reversed_;
    Values<Element> values = coordinates();
    Element& h = values.at(system_->step.symbol);
    h = field_.number(0) - h;
    reversed_ = std::make_unique<LazyOrbit>(*system_, field_, std::move(values), formulas_);
    return *reversed_;
  }

 private:
  using Row = typename Elimination<F>::Row;

  [[nodiscard]] Values<Element> coordinates() const {
    Values<Element> values = values_;
    for (const ex& word : {vocabulary::D(), vocabulary::Htilde(), vocabulary::J()})
      values.erase(word);
    return values;
  }

  LazyOrbit& moved_to(const ex& point) {
    std::unique_ptr<LazyOrbit>& moved = moved_[point];
    if (moved) return *moved;
    Values<Element> values = coordinates();
    auto x = system_->variables.begin();
    for (const ex& coordinate : point) values.at(*x++) = value(coordinate);
    moved = std::make_unique<LazyOrbit>(*system_, field_, std::move(values), formulas_);
    return *moved;
  }

  Element value(const Polynomial& polynomial) { return value(polynomial.to_ex()); }

  auto values_here() {
    return [this](const ex& formula) { return value(formula); };
  }

  [[nodiscard]] Elimination<F> linear_system() {
    const std::size_t n = system_->dimension();
    const Element h = value(system_->step.symbol);
    const Element half_h = h / field_.number(2);
    std::vector<Row> rows;
    for (std::size_t i = 0; i < n; ++i)
      rows.push_back(step_row(*system_, i, field_, values_here(), h, half_h));
    return {field_, std::move(rows), n};
  }

  std::vector<Element> increment() {
    if (formulas_ == nullptr) return linear_system().solution();
    const Element D = value(formulas_->D);
    std::vector<Element> step;
    for (const Polynomial& N : formulas_->N) step.push_back(value(N) / D);
    return step;
  }

  Element derived(const ex& word) {
    if (word.is_equal(vocabulary::D())) {
      return formulas_ == nullptr ? linear_system().determinant()
                                  : value(formulas_->D) / value(formulas_->scale);
    }
    if (word.is_equal(vocabulary::J()))
      return formulas_ == nullptr ? value(jacobian_determinant()) : jacobian_of_formulas();
    if (!word.is_equal(vocabulary::Htilde()))
      throw std::logic_error("a symbol has no value: " + name_of(word));
    if (formulas_ != nullptr) return value(formulas_->P.value()) / value(formulas_->D);
    return modified_hamiltonian(
        system_->hamiltonian.value(), field_, values_here(), [&](std::size_t i) {
          return next().value(system_->variables[i]) - value(system_->variables[i]);
        });
  }

  Element jacobian_of_formulas() {
    const std::size_t n = system_->dimension();
    const auto [Y, D] = formulas_->map();
    const Element below = value(D);
    std::vector<Row> rows(n);
    for (std::size_t j = 0; j < n; ++j) {
      const Element slope = value(D.derivative(j));
      for (std::size_t i = 0; i < n; ++i) {
        rows[i].emplace(
            j, (value(Y[i].derivative(j)) - next().value(system_->variables[i]) * slope) / below);
      }
    }
    return Elimination<F>(field_, std::move(rows), n).determinant();
  }

  const System* system_;
  F field_;
  Values<Element> values_;
  const Expansion* formulas_;
  std::unique_ptr<LazyOrbit> next_;
  std::unique_ptr<LazyOrbit> reversed_;
  Values<std::unique_ptr<LazyOrbit>> moved_;
};

/// What a point must give values to: the variables, the parameters and a symbolic step.
exvector free_symbols(const System& system);

/// Random numbers that depend on the system's own, so that none can be written to suit a prime.
Random random_for(const System& system, const std::string& purpose);

/// From a random point, modulo a random prime.
LazyOrbit<PrimeField> random_orbit(const System& system, Random& random,
                                   const Expansion* formulas = nullptr);
/// From a random line, with random parameters.
LazyOrbit<LineField> random_line(const System& system, Random& random);

}  // namespace kahan
