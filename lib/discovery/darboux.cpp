#include "discovery/darboux.hpp"

#include <algorithm>
#include <memory>

#include <ginac/numeric.h>

#include "algebra/interpolation.hpp"
#include "algebra/polynomial_basis.hpp"

namespace kahan {

namespace {

/// The equation P(Φ) = C·P modulo one prime.
class Equation {
 public:
  Equation(const System& system, const Ring& ring, const Cofactors& cofactors, const Cofactor& C,
           const PrimeField& field)
      : field_(field), f_(system, ring, field), C_(cofactors, C, field) {}

  /// The solutions with those monomials, from the equation at random points.
  ResidueMatrix solve(const Monomials& monomials, const Residues& constants, Random& random) const {
    const ModularMap map(f_, constants);
    const ModularCofactor::At C = C_.at(constants);
    ResidueMatrix rows(field_.prime(), 0, monomials.size());
    while (rows.rows() < monomials.size()) {
      const Residues x = sample(field_, random, map.dimension());
      const auto [image, J] = map(x);
      const Residue cofactor = C(x, J);
      const Residues before = monomials.at(x);
      Residues row = monomials.at(image);
      for (std::size_t j = 0; j < row.size(); ++j) row[j] = row[j] - cofactor * before[j];
      rows.append(row);
    }
    return rows.kernel();
  }

 private:
  PrimeField field_;
  ModularField f_;
  ModularCofactor C_;
};

/// Row i of the result holds, for each orbit, the sum over it of matrix(i, point)·weight(point).
ResidueMatrix summed_over_orbits(const ResidueMatrix& matrix, const Residues& weights,
                                 std::size_t length) {
  ResidueMatrix sums(matrix.prime(), matrix.rows(), weights.size() / length);
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t j = 0; j < weights.size(); ++j) {
      if (!matrix(i, j).is_zero()) sums.add(i, j / length, matrix(i, j) * weights[j]);
    }
  }
  return sums;
}

/// The values of the monomials at x, and then their derivatives by each variable.
std::vector<Residues> jet_of(const Monomials& monomials, const Residues& x) {
  std::vector<Residues> jet(x.size() + 1, monomials.at(x));
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Residue inverse = pow(x[i], -1);
    for (std::size_t j = 0; j < monomials.size(); ++j)
      jet[i + 1][j] = jet[0][j] * inverse * Residue(monomials[j][i], inverse.prime());
  }
  return jet;
}

}  // namespace

Specimen::Specimen(const Ring& ring, Random& random)
    : field(random, ring.radicands()),
      constants(sample_constants(ring, field, random)),
      point(sample(field, random, ring.layout().variables_end)) {}

// Any d + 1 points put independent conditions on the polynomials of degree d.
Sieve::Sieve(const System& system, const Ring& ring, const Cofactors& cofactors,
             const Specimen& specimen, long degree, Random& random)
    : length_(degree + 1),
      one_(1, specimen.field.prime()),
      products_(cofactors.J().size()),
      relations_(one_.prime(), 0, 0),
      jet_(relations_) {
  const ModularMap map(ModularField(system, ring, specimen.field), specimen.constants);
  const Monomials monomials = Monomials::up_to(system.dimension(), degree);
  std::vector<ModularCofactor> factors;
  for (std::size_t i = 0; i < products_.size(); ++i) {
    Cofactor single = cofactors.one();
    single[i] = 1;
    factors.emplace_back(cofactors, single, specimen.field);
  }
  std::vector<ModularCofactor::At> values;
  for (const ModularCofactor& factor : factors) values.push_back(factor.at(specimen.constants));

  ResidueMatrix V(one_.prime(), 0, monomials.size());
  for (std::size_t wanted = monomials.size() / degree + degree + 2;; wanted += wanted / 2) {
    for (; orbits_ < wanted; ++orbits_) {
      Residues x = sample(specimen.field, random, system.dimension());
      Residues product(values.size(), one_);
      for (std::size_t k = 0; k < length_; ++k) {
        V.append(monomials.at(x));
        const auto [image, J] = map(x);
        for (std::size_t i = 0; i < values.size(); ++i)
          products_[i].push_back(std::exchange(product[i], product[i] * values[i](x, J)));
        x = image;
      }
    }
    ResidueMatrix functionals = V;
    for (const Residues& row : jet_of(monomials, specimen.point)) functionals.append(row);
    // The echelon form gives every functional in terms of the values at the pivot points.
    const ResidueMatrix reduced = functionals.transposed().echelon();
    const std::vector<std::size_t> pivots = reduced.pivots();
    if (pivots.size() < monomials.size() || pivots.back() >= V.rows()) continue;
    relations_ = jet_ = ResidueMatrix(one_.prime(), 0, V.rows());
    for (std::size_t j = 0; j < functionals.rows(); ++j) {
      if (std::ranges::binary_search(pivots, j)) continue;
      Residues row(functionals.rows(), one_ - one_);
      for (std::size_t i = 0; i < pivots.size(); ++i) row[pivots[i]] = reduced(i, j);
      row[j] = row[j] - one_;
      (j < V.rows() ? relations_ : jet_).append(row);
    }
    return;
  }
}

std::size_t Sieve::cost() const {
  return 1000 + 3 * relations_.rows() * relations_.columns() +
         relations_.rows() * orbits_ * orbits_;
}

const Residues& Sieve::power(std::size_t factor, long exponent) {
  const auto [place, is_new] = powers_.try_emplace({factor, exponent});
  for (std::size_t j = 0; is_new && j < products_[factor].size(); ++j)
    place->second.push_back(pow(products_[factor][j], exponent));
  return place->second;
}

std::vector<Residues> Sieve::solutions(const Cofactor& C) {
  Residues weights(orbits_ * length_, one_);
  for (std::size_t i = 0; i < C.size(); ++i) {
    if (C[i] == 0) continue;
    const Residues& factor = power(i, C[i]);
    for (std::size_t j = 0; j < weights.size(); ++j) weights[j] = weights[j] * factor[j];
  }
  const ResidueMatrix starts = summed_over_orbits(relations_, weights, length_).kernel();
  if (starts.rows() == 0) return {};
  const ResidueMatrix jets = starts * summed_over_orbits(jet_, weights, length_).transposed();
  std::vector<Residues> gradients(jets.rows());
  for (std::size_t i = 0; i < jets.rows(); ++i) {
    for (std::size_t j = 1; j < jets.columns(); ++j)
      gradients[i].push_back(jets(i, j) / jets(i, 0));
  }
  return gradients;
}

bool orbit_escapes_degree(const System& system, const Ring& ring, const Specimen& specimen,
                          long degree) {
  const ModularMap map(ModularField(system, ring, specimen.field), specimen.constants);
  const Monomials monomials = Monomials::up_to(system.dimension(), degree);
  ResidueMatrix values(specimen.field.prime(), 0, monomials.size());
  for (Residues x = specimen.point; values.rows() < monomials.size(); x = map(x).point)
    values.append(monomials.at(x));
  return values.rank() == monomials.size();
}

Polynomials darboux_polynomials(const System& system, const Ring& ring, const Cofactors& cofactors,
                                const Cofactor& C, long degree, Random& random) {
  // One solution in full shows which monomials occur, and the many that follow have only those.
  Specimen specimen(ring, random);
  const Equation first(system, ring, cofactors, C, specimen.field);
  const Monomials all = Monomials::up_to(system.dimension(), degree);
  const ResidueMatrix space = first.solve(all, specimen.constants, random);
  if (space.rows() == 0) return {};
  Monomials support;
  ResidueMatrix columns(space.prime(), 0, space.rows());
  const ResidueMatrix by_monomial = space.transposed();
  for (std::size_t j = 0; j < all.size(); ++j) {
    const Residues column = by_monomial.row(j);
    if (std::ranges::all_of(column, &Residue::is_zero)) continue;
    support.insert(all[j]);
    columns.append(column);
  }
  // Solutions that are even in h are found as polynomials in h², at half the cost.
  const std::size_t h = ring.layout().parameters_end - ring.layout().variables_end;
  specimen.constants[h] = specimen.field.number(0) - specimen.constants[h];
  const int stride =
      first.solve(support, specimen.constants, random) == columns.transposed() ? 2 : 1;

  PolynomialBasis basis;
  const auto box_for = [&](const PrimeField& field) -> BlackBox {
    const auto equation = std::make_shared<Equation>(system, ring, cofactors, C, field);
    return [&, field, equation](Residues constants) {
      Residues coefficients;
      for (const Residues& P : basis([&] {
             constants[h] = field.sample(random);
             return SubspaceAt{pow(constants[h], stride),
                               equation->solve(support, constants, random)};
           }))
        coefficients.insert(coefficients.end(), P.begin(), P.end());
      return coefficients;
    };
  };
  const Polynomials coefficients = interpolate(ring, box_for, random).numerators;

  Polynomials result;
  auto coefficient = coefficients.begin();
  for (const std::size_t highest : basis.degrees()) {
    PolynomialProducts terms;
    for (long j = 0; j <= static_cast<long>(highest); ++j) {
      const Polynomial power = pow(ring.generator(ring.layout().parameters_end), j * stride);
      for (std::size_t m = 0; m < support.size(); ++m, ++coefficient) {
        if (!coefficient->is_zero())
          terms.emplace_back(*coefficient, power * monomial_in(ring, support[m]));
      }
    }
    result.push_back(sum_of_products(ring, terms));
  }
  return result;
}

}  // namespace kahan
