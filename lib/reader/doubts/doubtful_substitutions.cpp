#include "reader/doubts/doubtful_substitutions.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <vector>

#include <fmt/format.h>

#include "algebra/elimination.hpp"
#include "algebra/evaluate.hpp"
#include "algebra/expression.hpp"
#include "algebra/modular/prime_field.hpp"
#include "algebra/pole.hpp"
#include "reader/text/source.hpp"
#include "system/claim.hpp"

namespace kahan {

namespace {

class Substitution {
 public:
  Substitution(const exvector& images, const Symbols& variables)
      : images_(images), variables_(variables) {
    for (const ex& image : images) {
      slopes_.push_back(slopes_of(image, variables));
      collect_radicands(image, radicands_);
    }
  }

  /// Whether its Jacobian determinant is zero at two random points modulo large primes.
  bool seems_singular() {
    for (int attempt = 0; attempt < 2; ++attempt) {
      Values<Residue> point;
      try {
        if (is_regular(point, PrimeField(random_, radicands_))) return false;
      } catch (const Pole&) {
        return false;
      }
    }
    return true;
  }

  /// A birational map is one-to-one where it is regular, also modulo a prime, since regular points
  /// lift by Hensel's lemma. So two such points with one image show that there is no inverse. They
  /// are sought modulo small primes, where they are likely, in a few variables at a time.
  bool is_many_to_one() {
    constexpr std::size_t slice = 4;
    constexpr std::size_t most_variables = 16;
    const exvector moving = radicands_.empty() ? non_linear_variables() : exvector();
    for (std::size_t i = 0; i < std::min(moving.size(), most_variables); i += slice) {
      const auto some = std::span(moving).subspan(i, std::min(slice, moving.size() - i));
      for (const std::uint64_t prime : {7, 11, 13, 29}) {
        if (has_collision(some, PrimeField(prime))) return true;
      }
    }
    return false;
  }

 private:
  std::uint64_t non_zero(const PrimeField& field) { return 1 + random_() % (field.prime() - 1); }

  /// A symbol that the point lacks gets a random value, which is not 0.
  Residue value(const ex& formula, Values<Residue>& point, const PrimeField& field) {
    return evaluate(formula, field, [&](const ex& symbol) {
      return point.try_emplace(symbol, non_zero(field), field.prime()).first->second;
    });
  }

  bool is_regular(Values<Residue>& point, const PrimeField& field) {
    const auto at_point = [&](const ex& formula) { return value(formula, point, field); };
    return eliminated(slopes_, images_.size(), field, at_point).rank() == images_.size();
  }

  [[nodiscard]] exvector non_linear_variables() const {
    std::set<std::size_t> places;
    for (const SparseRow& row : slopes_) {
      for (const auto& [i, slope] : row) {
        if (variables_.occur_in(slope)) places.insert(i);
      }
    }
    exvector found;
    for (const std::size_t i : places) found.push_back(variables_[i]);
    return found;
  }

  bool has_collision(std::span<const ex> moving, const PrimeField& field) {
    constexpr int samples = 400;
    using Coordinates = std::vector<std::uint64_t>;
    exvector moved = images_;
    std::erase_if(moved, [&](const ex& image) {
      return std::ranges::none_of(moving, [&](const ex& x) { return image.has(x); });
    });
    Values<Residue> point;
    const auto go_to = [&](const Coordinates& at) -> Values<Residue>& {
      for (std::size_t i = 0; i < at.size(); ++i)
        point.insert_or_assign(moving[i], Residue(at[i], field.prime()));
      return point;
    };
    std::map<Coordinates, Coordinates> sources;  // by their images
    for (int sample = 0, checks = 0; sample < samples && checks < samples / 20; ++sample) {
      Coordinates here;
      for (std::size_t i = 0; i < moving.size(); ++i) here.push_back(non_zero(field));
      try {
        Coordinates image;
        go_to(here);
        for (const ex& formula : moved) image.push_back(value(formula, point, field).value());
        const Coordinates& other = sources.emplace(image, here).first->second;
        if (other == here) continue;
        ++checks;
        if (is_regular(point, field) && is_regular(go_to(other), field)) return true;
      } catch (const Pole&) {
        continue;
      }
    }
    return false;
  }

  const exvector& images_;
  const Symbols& variables_;
  SparseMatrix slopes_;
  Radicands radicands_;
  Random random_{"substitution"};
};

}  // namespace

void doubt_inverse(const Claim& claim, const Symbols& variables, const Place& place,
                   Warnings& warnings) {
  Substitution substitution(claim.formulas, variables);
  const bool is_singular = substitution.seems_singular();
  if (!is_singular && !substitution.is_many_to_one()) return;
  warnings.add(
      place,
      fmt::format("this substitution has no inverse, since {}; so it is no {} in the usual sense",
                  is_singular ? "its Jacobian determinant vanishes at random points"
                              : "it takes several points to one",
                  name_of(claim.kind)),
      "give each variable an image of its own, or state the equations as `identity:`");
}

}  // namespace kahan
