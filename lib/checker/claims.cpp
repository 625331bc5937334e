#include "checker/claims.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <ginac/add.h>
#include <ginac/operators.h>
#include <ginac/symbol.h>

#include "checker/functions.hpp"

namespace kahan::checker {

namespace {

std::string spelled(std::pair<long, long> degrees) {
  return std::to_string(degrees.first) + "/" + std::to_string(degrees.second);
}

class ClaimCheck {
 public:
  ClaimCheck(const Statement& statement, Dynamics& system, Lemmas& lemmas)
      : statement_(statement),
        system_(system),
        lemmas_(lemmas),
        n_(system.dimension()),
        kind_(statement.words.back()),
        negated_(statement.words.at(1) == "not"),
        hints_(system.begin_claim(statement.hints)) {}

  std::string run() {
    require(statement_.words.size() == (negated_ ? 3 : 2), "a claim is malformed");
    const std::string_view text = statement_.text;
    if (text.empty()) {
      for (; !hints_.empty() && hints_[0].is("entry", 1); hints_ = hints_.subspan(1))
        entries_.push_back(hints_[0].text);
      if (kind_ == "symmetry" || kind_ == "reversal") return substitution();
      if (kind_ == "poisson") return bracket();
      if (kind_ == "independent") return independence();
      require(entries_.empty() && !negated_, "a claim is malformed");
      return standard();
    }
    if (kind_ == "degree") return degree();
    if (kind_ == "darboux") return darboux();
    Equation goal;
    if (kind_ == "identity") {
      goal = lemmas_.equation(text);
    } else {
      require(kind_ == "integral" || kind_ == "density", "a claim is of an unknown kind");
      goal = {system_.value(text, 1) * (kind_ == "density" ? system_.J(0) : 1),
              system_.value(text)};
    }
    if (negated_) {
      refute({goal.left - goal.right});
      return "";
    }
    const Equation lemma = premises(1)[0];
    require(system_.agrees(goal.left - lemma.left) && system_.agrees(goal.right - lemma.right),
            "the lemma does not state the claim");
    return "";
  }

 private:
  std::vector<Equation> premises(std::size_t count) {
    require(hints_.size() == count, "the claim needs " + std::to_string(count) + " lemmas");
    std::vector<Equation> equations;
    for (const Statement& hint : hints_) {
      require(hint.is("from", 2) && hint.text.empty(), "a claim rests on lines `from LABEL`");
      equations.push_back(lemmas_.known(hint.words[1]));
    }
    return equations;
  }

  /// Each of these is left − right of its lemma.
  void establish(const exvector& differences) {
    const std::vector<Equation> equations = premises(differences.size());
    for (std::size_t i = 0; i < differences.size(); ++i) {
      require(system_.agrees(differences[i] - equations[i].left + equations[i].right),
              "the lemma does not state the claim");
    }
  }

  /// One of these is not zero at the witness.
  void refute(const exvector& differences) {
    require(std::ranges::all_of(hints_, [](const Statement& hint) { return hint.is("at", 2); }),
            "a refutation takes only a point");
    require(std::ranges::any_of(differences,
                                [&](const ex& one) { return system_.is_non_zero_at(one, hints_); }),
            "the witness does not refute the claim");
  }

  exvector entries(int level) {
    exvector values;
    for (const std::string_view entry : entries_) values.push_back(system_.value(entry, level));
    return values;
  }

  std::string name(std::size_t i) {
    return GiNaC::ex_to<GiNaC::symbol>(system_.x(i, 0)).get_name();
  }

  /// The entries, each after what `lead` gives for its place.
  template <class Lead>
  std::string listed(const Lead& lead) {
    std::string list;
    for (std::size_t i = 0; i < entries_.size(); ++i)
      list.append(i == 0 ? ": " : ", ").append(lead(i)).append(entries_[i]);
    return list;
  }

  /// S(x) → S(x′) is a step, or S(x′) → S(x) is; and where D ≠ 0, a step has only one end.
  std::string substitution() {
    require(entries_.size() == n_, "a substitution needs an entry for each variable");
    const exvector from = entries(kind_ == "symmetry" ? 0 : 1);
    const exvector to = entries(kind_ == "symmetry" ? 1 : 0);
    exvector equations;
    for (std::size_t i = 0; i < n_; ++i) {
      equations.push_back(system_.G(
          i, [&](std::size_t j) { return from[j]; }, [&](std::size_t j) { return to[j]; },
          system_.h()));
    }
    negated_ ? refute(equations) : establish(equations);
    require(negated_ || system_.is_regular_at(from), "the step is singular after the substitution");
    return listed([&](std::size_t i) { return name(i) + " -> "; });
  }

  /// What vanishes identically if B is antisymmetric and satisfies the Jacobi identity.
  exvector bracket_laws(const exvector& B) {
    exvector laws;
    exvector functions;
    std::vector<Dynamics::SparseRow> gradients;
    for (const ex& entry : B)
      gradients.push_back(system_.gradient(functions.emplace_back(system_.function_of_x(entry))));
    const auto nested = [&](std::size_t i, std::size_t j, std::size_t k) {
      exvector terms;
      for (const auto& [l, slope] : gradients[j * n_ + k])
        terms.push_back(functions[i * n_ + l] * slope);
      return ex(GiNaC::add(terms));
    };
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = i; j < n_; ++j) {
        laws.push_back(functions[i * n_ + j] + functions[j * n_ + i]);
        for (std::size_t k = j + 1; i < j && k < n_; ++k)
          laws.push_back(nested(i, j, k) + nested(j, k, i) + nested(k, i, j));
      }
    }
    return laws;
  }

  /// Φ′ = M⁻¹N with M = I − (h/2) f′(x) and N = I + (h/2) f′(x′), so the claim is
  /// N·B·Nᵀ = M·next(B)·Mᵀ. Both sides are antisymmetric.
  std::string bracket() {
    require(entries_.size() == n_ * n_, "a bracket needs an entry for each pair of variables");
    const auto congruent = [&](const exvector& B, int level, int sign, auto i, auto j) {
      exvector terms;
      for (const auto& [k, left] : system_.shifted_jacobian(i, level, sign)) {
        for (const auto& [l, right] : system_.shifted_jacobian(j, level, sign))
          terms.push_back(left * B[k * n_ + l] * right);
      }
      return ex(GiNaC::add(terms));
    };
    const exvector before = entries(0);
    const exvector after = entries(1);
    exvector goals;
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = i + 1; j < n_; ++j)
        goals.push_back(congruent(before, 1, -1, i, j) - congruent(after, 0, 1, i, j));
    }
    for (const ex& law : bracket_laws(before)) {
      require(negated_ || system_.is_zero(law), "the matrix is not that of a Poisson bracket");
      if (negated_) goals.push_back(law);
    }
    negated_ ? refute(goals) : establish(goals);
    return listed([&](std::size_t k) { return "{" + name(k / n_) + ", " + name(k % n_) + "} = "; });
  }

  std::string independence() {
    require(!entries_.empty() && hints_.empty(), "a claim of independence takes only its entries");
    require(negated_ ? are_dependent(system_, entries(0)) : are_independent(system_, entries(0)),
            negated_ ? "a minor of the gradients is not zero"
                     : "the gradients are dependent at the point");
    return listed([](std::size_t) { return ""; });
  }

  /// If next(P) = C·P, and C's denominator is prime to P, then P divides the numerator.
  std::string darboux() {
    const ex P = system_.value(statement_.text);
    if (negated_) {
      premises(0);
      require(fails_to_divide_image(system_, P), "the polynomial divides its image on the line");
      return "";
    }
    require(!hints_.empty() && hints_[0].is("cofactor", 1), "the claim needs its cofactor");
    const std::string_view cofactor = hints_[0].text;
    const ex C = system_.value(cofactor);
    hints_ = hints_.subspan(1);
    establish({system_.value(statement_.text, 1) - C * P});
    require(is_prime_to_divisors(system_, P, C),
            "the cofactor's denominator shares a factor with the polynomial");
    return ", with the cofactor " + std::string(cofactor);
  }

  std::string standard() {
    Dynamics& system = system_;
    if (kind_ == "invariance") {
      lemmas_.prove({system.E(1, 2), system.E(0, 1)}, statement_);
      lemmas_.learn(kind_, [&system](int k) {
        return Equation{system.Htilde(k + 1), system.Htilde(k)};
      });
      return ": next(@Htilde) = @Htilde, where @Htilde = H + grad H.(next(x) - x)/3";
    }
    if (kind_ == "evenness") {
      // From level 1, the step −h leads to level 0.
      lemmas_.prove({system.E(1, 2), system.E(1, 0)}, statement_);
      return ": @Htilde is the same for the opposite step";
    }
    if (kind_ == "degrees") return degree_bounds();
    // The identities behind the other three were checked with the system.
    premises(0);
    if (kind_ == "equation") return ": the map solves Kahan's equation, and is birational";
    if (kind_ == "reversibility") return ": the opposite step undoes the step";
    require(kind_ == "measure" && system.is_hamiltonian(),
            "a claim is of an unknown kind, or needs a Hamiltonian");
    // f′ = K·H″, so by Sylvester's identity D is even in h.
    lemmas_.learn(kind_, [&system](int k) {
      return Equation{system.J(k), system.D(k + 1) / system.D(k)};
    });
    return ": dx/@D is invariant, where @D = det(I - (step/2) f')";
  }

  /// The right sides of the claim's lemmas, whose left sides must be these.
  exvector formulas_for(exvector subjects) {
    const std::vector<Equation> equations = premises(subjects.size());
    for (std::size_t i = 0; i < subjects.size(); ++i) {
      require(system_.agrees(subjects[i] - equations[i].left), "a lemma is about something else");
      subjects[i] = equations[i].right;
    }
    return subjects;
  }

  exvector image() {
    exvector components;
    for (std::size_t i = 0; i < n_; ++i) components.push_back(system_.x(i, 1));
    return components;
  }

  std::string degree() {
    require(!system_.has_roots(), "exact degrees are not checked over square roots");
    const auto [subject, claimed] = sides_of(statement_.text);
    degrees_in(claimed);
    const std::string found = spelled(lowest_degrees(
        system_, formulas_for(subject == "@map" ? image() : exvector{system_.value(subject)})));
    require((found == claimed) != negated_, "the degrees are " + found);
    return negated_ ? ", as they are " + found : "";
  }

  /// Upper bounds for H̃ and for the map: from lemmas if there are any, or else over D.
  std::pair<std::pair<long, long>, std::pair<long, long>> standard_degrees() {
    const ex energy = system_.Htilde(0);
    if (!hints_.empty()) {
      exvector subjects = image();
      subjects.push_back(energy);
      const exvector formulas = formulas_for(subjects);
      return {lowest_degrees(system_, {formulas.back()}),
              lowest_degrees(system_, {formulas.begin(), formulas.end() - 1})};
    }
    const auto degree = [&](const ex& polynomial) {
      return degree_of(system_, system_.algebra().numerator(polynomial));
    };
    const exvector Y = system_.map(0, 1);
    long highest = 0;
    for (std::size_t i = 0; i < n_; ++i) highest = std::max(highest, degree(Y[i]));
    // H̃ is linear in the image, so its denominator divides D.
    const SparsePolynomial P = through_the_map(system_, energy, 1);
    return {{degree_of(system_, P), degree(Y.back())}, {highest, degree(Y.back())}};
  }

  /// The bounds grow with the rank, so a lower bound for it is enough.
  std::string degree_bounds() {
    const auto [of_energy, of_map] = standard_degrees();
    const long k = system_.rank_of(system_.K());
    const auto n = static_cast<long>(n_);
    require(of_energy.first <= k + (k == n ? 1 : 3) && of_map.first <= k + (k == n ? 0 : 1) &&
                std::max(of_energy.second, of_map.second) <= k,
            "the degrees pass their bounds");
    return ": at most " + spelled(of_energy) + " for @Htilde and " + spelled(of_map) +
           " for the map, within the bounds for " +
           (k + 1 >= n ? "rank " : "the rank of K, which is at least ") + std::to_string(k);
  }

  const Statement& statement_;
  Dynamics& system_;
  Lemmas& lemmas_;
  std::size_t n_;
  std::string_view kind_;
  bool negated_;
  std::span<const Statement> hints_;  ///< those not yet read
  std::vector<std::string_view> entries_;
};

}  // namespace

std::string check_claim(const Statement& statement, Dynamics& system, Lemmas& lemmas) {
  std::string remarks = ClaimCheck(statement, system, lemmas).run();
  system.begin_claim({});
  for (const Statement& hint : statement.hints) {
    if (hint.is("where", 2))
      remarks.append("\n    where ").append(hint.words[1]).append(" = ").append(hint.text);
  }
  return remarks;
}

}  // namespace kahan::checker
