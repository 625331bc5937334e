// The table of claim kinds: keyword, goals and wording.

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/operators.h>

#include "algebra/polar_form.hpp"
#include "runtime/alarm.hpp"
#include "system/claim.hpp"
#include "system/derivative.hpp"

namespace kahan {

namespace {

using vocabulary::D;
using vocabulary::Htilde;
using vocabulary::J;
using vocabulary::next;
using vocabulary::reversed;

exvector image_of(const exvector& formulas) {
  exvector images;
  for (const ex& F : formulas) images.push_back(next(F));
  return images;
}

Goals entry_by_entry(const exvector& left, const exvector& right) {
  Goals goals;
  for (std::size_t i = 0; i < left.size(); ++i) goals.push_back({left[i], right.at(i)});
  return goals;
}

Goals way_back(const Claim& /*claim*/, const System& system) {
  exvector back;
  for (const ex& x : system.variables) back.push_back(next(reversed(next(x))));
  return entry_by_entry(back, system.variables.list());
}

Goals both_sides(const Claim& claim, const System& /*system*/) {
  Goals goals;
  for (std::size_t i = 0; i < claim.formulas.size(); i += 2)
    goals.push_back({claim.formulas[i], claim.formulas.at(i + 1)});
  return goals;
}

/// Kahan's equation for a step from the point `from` to the point `to`.
Goals is_a_step(const exvector& from, const exvector& to, const System& system) {
  const Symbols& x = system.variables;
  const Symbols y = x.copies("'");
  exmap points = x.to(from);
  points.merge(y.to(to));
  const exvector f = substitute(polarised(system.field, x, y), points);
  Goals goals;
  for (std::size_t i = 0; i < f.size(); ++i)
    goals.push_back({to[i] - from[i], system.step.value * f[i], "the component " + name_of(x[i])});
  return goals;
}

/// Φ′ = M⁻¹N, with M = I − (h/2) f′(x) and N = I + (h/2) f′(x′). So Φ′BΦ′ᵀ = B∘Φ is
/// N·B·Nᵀ = M·(B∘Φ)·Mᵀ, which needs no inverse.
Goals invariant_bracket(const Claim& claim, const System& system) {
  const Symbols& x = system.variables;
  const std::size_t n = x.size();
  const auto B = [&](std::size_t i, std::size_t j) { return claim.formulas.at(i * n + j); };
  const auto name = [&](auto... i) {
    return fmt::format("{}", fmt::join(std::array{name_of(x[i])...}, ", "));
  };
  Goals goals;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i; j < n; ++j)
      goals.push_back({B(i, j), -B(j, i), "antisymmetry in " + name(i, j)});
  }
  std::vector<exvector> gradients;
  for (const ex& entry : claim.formulas) {
    Alarm::heed_now_and_then();
    gradients.push_back(gradient_of(entry, system));
  }
  const auto nested = [&](std::size_t i, std::size_t j, std::size_t k) {
    Alarm::heed_now_and_then();
    exvector terms;
    for (std::size_t l = 0; l < n; ++l) terms.push_back(B(i, l) * gradients[j * n + k][l]);
    return sum(terms);
  };
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 1; j < n; ++j) {
      for (std::size_t k = j + 1; k < n; ++k) {
        goals.push_back({nested(i, j, k) + nested(j, k, i) + nested(k, i, j), 0,
                         "the Jacobi identity for " + name(i, j, k)});
      }
    }
  }
  const SparseMatrix M = shifted_jacobian(system, -1);
  const SparseMatrix N = shifted_jacobian(system, 1);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 1; j < n; ++j) {
      exvector before;
      exvector after;
      for (const auto& [k, M_ik] : M[i]) {
        for (const auto& [l, M_jl] : M[j]) {
          before.push_back(next(N[i].at(k)) * B(k, l) * next(N[j].at(l)));
          after.push_back(M_ik * next(B(k, l)) * M_jl);
        }
      }
      goals.push_back(
          {sum(before), sum(after), "the entry " + name(i, j) + " of N*B*N^T = M*next(B)*M^T"});
    }
  }
  return goals;
}

constexpr ClaimWording::Sides conserved{"after the step:  ", "before the step: "};
constexpr ClaimWording::Sides transported{"pulled back: ", "as given:    "};
constexpr ClaimWording::Sides transported_in_latex{
    R"(\mathcal{M}(\vx') \det(\partial \vx' / \partial \vx))", R"(\mathcal{M}(\vx))"};

}  // namespace

// There is no default, so the compiler finds a missing kind.
ClaimRule rule_for(ClaimKind kind) {
  switch (kind) {
    case ClaimKind::equation:
      return {
          "equation",
          Subject::system,
          false,
          [](const Claim&, const System& system) {
            return is_a_step(system.variables.list(), image_of(system.variables.list()), system);
          },
          {.summary = "the map solves Kahan's polarised equation",
           .statement =
               R"(The map solves Kahan's equation $\vx' - \vx = <h> \vf(\vx,\vx')$, where $\vf(\vx,\vy)$ is the polarised field.)",
           .proof =
               R"(Expanding shows that $\vf(\vx,\vy) = \vf(\vx) + \tfrac{1}{2} \vf'(\vx)(\vy - \vx)$,
so this equation is the linear system that defines the step.)"}};
    case ClaimKind::reversibility:
      return {
          "reversibility",
          Subject::system,
          false,
          way_back,
          {.summary = "the step -<h> undoes the step <h>",
           .statement = "The step $-<h>$ undoes the step $<h>$.",
           .proof =
               R"(The polarised field is symmetric in its two points, so the equation of the step is
unchanged when $\vx$ and $\vx'$ are exchanged and $<h>$ is negated.)"}};
    case ClaimKind::invariance:
      return {"invariance",
              Subject::system,
              true,
              [](const Claim&, const System&) {
                return Goals{{next(Htilde()), Htilde()}};
              },
              {.summary = "next(Htilde) = Htilde",
               .statement = R"(The map conserves $\widetilde{H}$.)",
               .proof = R"(On two steps $\vx \to \vy \to \vz$, identities (2) and~(1) give
\[ \widetilde{H}(\vy) = \mathcal{E}(\vy,\vz) = \mathcal{E}(\vy,\vx) = \mathcal{E}(\vx,\vy) = \widetilde{H}(\vx). \])",
               .sides = conserved,
               .latex_sides = {R"(\widetilde{H}(\vx'))", R"(\widetilde{H}(\vx))"}}};
    case ClaimKind::measure:
      return {"measure",
              Subject::system,
              true,
              [](const Claim&, const System&) {
                return Goals{{J() / next(D()), 1 / D()}};
              },
              {.summary = "the measure dx/<D> is invariant",
               .statement = R"(The map preserves the measure $\mathrm{d}\vx / <D>$.)",
               .proof = R"(Differentiating the equation of the step gives
\[ \det \frac{\partial \vx'}{\partial \vx} = \frac{<D>(\vx'; -<h>)}{<D>(\vx; <h>)}. \]
In $\vf' = K H''$ the first factor is antisymmetric and the second symmetric, so $<D>$ is even in $<h>$
by Sylvester's determinant theorem. Hence the Jacobian determinant is $<D>(\vx') / <D>(\vx)$.)",
               .sides = transported,
               .latex_sides = transported_in_latex}};
    case ClaimKind::evenness:
      return {"evenness",
              Subject::system,
              true,
              [](const Claim&, const System&) {
                return Goals{{reversed(Htilde()), Htilde()}};
              },
              {.summary = "Htilde is even in <h>",
               .statement = R"($\widetilde{H}$ is even in $<h>$.)",
               .proof =
                   R"(On two steps $\vx \to \vy \to \vz$, the step $-<h>$ takes $\vy$ back to $\vx$.
So $\widetilde{H}(\vy; -<h>) = \mathcal{E}(\vy,\vx)$, and by~(2) this is
$\mathcal{E}(\vy,\vz) = \widetilde{H}(\vy; <h>)$.)"}};
    case ClaimKind::degrees:
      return {"degrees",
              Subject::system,
              true,
              nullptr,
              {.summary = "the degrees of Htilde and the map meet their bounds",
               .statement =
                   R"(The degrees of $\widetilde{H}$ and of the map are within their bounds.)"}};
    case ClaimKind::integral:
      return {"integral",
              Subject::formula,
              false,
              [](const Claim& F, const System&) {
                return Goals{{next(F.formula()), F.formula()}};
              },
              {.statement = "The map conserves",
               .sides = conserved,
               .latex_sides = {R"(\mathcal{F}(\vx'))", R"(\mathcal{F}(\vx))"}}};
    case ClaimKind::density:
      return {"density",
              Subject::formula,
              false,
              [](const Claim& m, const System&) {
                return Goals{{next(m.formula()) * J(), m.formula()}};
              },
              {.statement = R"(The map preserves the measure $\mathcal{M}\,\mathrm{d}\vx$, where)",
               .symbol = R"(\mathcal{M})",
               .sides = transported,
               .latex_sides = transported_in_latex}};
    case ClaimKind::identity:
      return {"identity",
              Subject::equation,
              false,
              both_sides,
              {.statement = "Wherever both sides are defined,"}};
    case ClaimKind::degree: return {"degree", Subject::degrees};
    case ClaimKind::symmetry:
      return {
          "symmetry",
          Subject::substitution,
          false,
          [](const Claim& S, const System& system) {
            return is_a_step(S.formulas, image_of(S.formulas), system);
          },
          {.statement =
               R"(The map $\Phi$ satisfies $\mathcal{S} \circ \Phi = \Phi \circ \mathcal{S}$, where)",
           .sides = {"S after the step:  ", "S before the step: "},
           .latex_sides = {R"(\mathcal{S}(\Phi(\vx)))", R"(\Phi(\mathcal{S}(\vx)))"}}};
    case ClaimKind::reversal:
      return {
          "reversal",
          Subject::substitution,
          false,
          [](const Claim& S, const System& system) {
            return is_a_step(image_of(S.formulas), S.formulas, system);
          },
          {.statement =
               R"(The map $\Phi$ satisfies $\Phi \circ \mathcal{S} \circ \Phi = \mathcal{S}$, where)",
           .sides = {"step, S, step: ", "S alone:       "},
           .latex_sides = {R"(\Phi(\mathcal{S}(\Phi(\vx))))", R"(\mathcal{S}(\vx))"}}};
    case ClaimKind::poisson:
      return {"poisson",
              Subject::matrix,
              false,
              invariant_bracket,
              {.statement = "The map preserves a Poisson bracket, whose other entries are zero or "
                            "follow by antisymmetry:"}};
    case ClaimKind::darboux:
      return {
          "darboux",
          Subject::formula,
          false,
          nullptr,
          {.statement =
               R"(The polynomial $\mathcal{P}$ divides the numerator of $\mathcal{P}(\vx')$, where)",
           .symbol = R"(\mathcal{P})",
           .proof =
               R"(The cofactor's denominator has no factor in common with $\mathcal{P}$, and the relation was checked in full.)",
           .sides = conserved,
           .latex_sides = {R"(\mathcal{P}(\vx'))", R"(\mathcal{P}(\vx))"}}};
    case ClaimKind::independent:
      return {
          "independent",
          Subject::list,
          false,
          nullptr,
          {.statement = "These functions have linearly independent gradients at a generic point:",
           .proof = "A minor of the gradients is not zero at one point."}};
  }
  return {};
}

}  // namespace kahan
