#include "proof/verify.hpp"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "method/size.hpp"
#include "method/structure.hpp"
#include "proof/certificate.hpp"
#include "proof/direct.hpp"
#include "proof/identities.hpp"
#include "proof/rewriting.hpp"
#include "proof/sampler.hpp"
#include "proof/structures.hpp"
#include "runtime/alarm.hpp"

namespace kahan {

namespace {

/// Up to here formulas are expanded unasked: about a second's work, and a dense cubic with n = 8.
constexpr Count modest_terms = 600'000;
constexpr Count modest_terms_in_ginac = 30'000;
/// Up to here the standard identities are not worth a process of their own.
constexpr std::size_t tiny_terms = 3'000;
/// The checker expands the formulas for a claim on degrees, and is far slower than the kernel.
constexpr std::size_t most_terms_for_the_checker = 30'000;

/// Up to here the standard identities are expanded for the system itself, and not by its patterns.
constexpr std::size_t few_variables = 12;

exvector formulas_in(const std::vector<Divisor>& divisors) {
  GiNaC::exset distinct;
  for (const Divisor& divisor : divisors) distinct.insert(divisor.formula);
  return {distinct.begin(), distinct.end()};
}

std::vector<Claim> chosen_claims(const Problem& problem, const VerifyOptions& options) {
  std::vector<Claim> claims = problem.claims;
  std::erase_if(claims, [&](const Claim& claim) {
    return !options.only.empty() && !options.only.contains(claim.kind);
  });
  return claims;
}

/// No proof needs the expansion, so it gets only a part of the time.
std::optional<Expansion> modest_expansion(const System& system, const VerifyOptions& options) {
  using namespace std::chrono_literals;
  const bool is_ginac = options.engine == Engine::ginac;
  const auto expand = [&] {
    return expand_within(
        system, options.engine,
        std::min(is_ginac ? modest_terms_in_ginac : modest_terms, options.limits.terms));
  };
  const std::chrono::milliseconds time =
      std::min<std::chrono::milliseconds>(options.limits.time_per_claim / 2 + 900ms, 10s);
  try {
    const Alarm alarm(2 * time);
    // One product or gcd can take minutes, in GiNaC or with very many parameters, and only a
    // process can be stopped inside it.
    constexpr std::size_t many_parameters = 500;
    if ((is_ginac || system.parameters.size() > many_parameters) &&
        predicted_terms(system) > tiny_terms && !TimeBudget(time, true).confirms([&] {
          const std::optional<Expansion> trial = expand();
          if (trial) formulas_of(system, *trial);
          return trial.has_value();
        }))
      return std::nullopt;
    return expand();
  } catch (const LimitError&) {
    return std::nullopt;
  }
}

class Verifier {
 public:
  Verifier(const Problem& problem, const std::optional<Expansion>& expansion,
           const VerifyOptions& options)
      : problem_(problem),
        system_(problem.system),
        at_symbolic_step_(system_.step.is_symbolic() ? std::nullopt
                                                     : std::optional(system_.with_symbolic_step())),
        symbolic_(at_symbolic_step_ ? *at_symbolic_step_ : system_),
        patterns_(expansion || system_.dimension() <= few_variables ? std::nullopt
                                                                    : patterns_of(system_)),
        expansion_(expansion),
        options_(options),
        engine_(options.engine.value_or(default_engine)),
        sampler_(system_, problem.seed, formulas_in(problem.divisors)),
        transcript_(options.write_certificate, "1"),
        rewriter_(system_, engine_, sampler_, transcript_,
                  [this](ClaimKind kind, const TimeBudget& budget) {
                    return by_identities(kind, budget);
                  }) {}

  Verification run() {
    require_non_zero_divisors();
    if (expansion_) {
      result_.formulas = formulas_of(system_, *expansion_);
      result_.rank = result_.formulas->rank;
    } else if (system_.hamiltonian) {
      result_.rank = rank_if_cheap(system_.hamiltonian->K, engine_);
    }
    if (options_.method == Method::certificate && !problem_.claims.empty()) {
      options_.progress("proving the integrals and densities");
      in_time([&] { rewriter_.prepare(chosen_claims(problem_, options_), new_budget()); });
    }
    std::vector<Claim> claims = standard_claims(system_);
    claims.insert(claims.end(), problem_.claims.begin(), problem_.claims.end());
    for (const Claim& claim : claims) {
      if (!options_.only.empty() && !options_.only.contains(claim.kind)) continue;
      options_.progress("deciding " + std::string(name_of(claim.kind)) +
                        (claim.line > 0 ? " on line " + std::to_string(claim.line) : ""));
      if (claim.kind == ClaimKind::degrees && !expansion_) {
        result_.not_attempted.push_back({claim, "the formulas were not expanded"});
        continue;
      }
      const auto start = std::chrono::steady_clock::now();
      result_.decisions.push_back(decide(claim));
      result_.decisions.back().time =
          std::chrono::steady_clock::now() - start + rewriter_.time_prepared(claim);
      if (options_.write_certificate) certify(result_.decisions.back());
    }
    if (options_.write_certificate) finish_certificate();
    options_.progress("looking for integrals in involution");
    Provers lent = provers();
    in_time([&] { result_.liouville = liouville_integrability(result_.decisions, lent); });
    return std::move(result_);
  }

 private:
  [[nodiscard]] TimeBudget new_budget(bool is_tiny = false) const {
    return {options_.limits.time_per_claim, !is_tiny};
  }

  /// Stops the work a second after the time limit, which leaves a moment for sampling. Gives the
  /// reason if it had to.
  std::string in_time(const std::function<void()>& work) const {
    try {
      const Alarm alarm(options_.limits.time_per_claim + std::chrono::seconds(1));
      work();
      return "";
    } catch (const Alarm::Rang& rang) {
      return rang.what();
    }
  }

  [[nodiscard]] Expansion expansion() const {
    return expansion_ ? *expansion_
                      : expand_or_refuse(system_, options_.engine, options_.limits.terms);
  }

  void require_non_zero_divisors() {
    for (const Divisor& divisor : problem_.divisors) {
      if (!divisor.error.empty() && sampler_.holds({divisor.formula, 0}))
        throw InputError(divisor.error);
    }
  }

  Decision decide(const Claim& claim) {
    labels_.clear();
    if (claim.kind == ClaimKind::degrees) return decide_degrees(claim);
    Decision decision;
    if (std::string stop = in_time([&] { decision = decide_by_kind(claim); }); !stop.empty())
      decision = {.method = "sampling", .note = std::move(stop)};
    decision.claim = claim;
    return decision;
  }

  Decision decide_by_kind(const Claim& claim) {
    Provers lent = provers();
    switch (claim.kind) {
      case ClaimKind::degree: return decide_degree(claim, system_, lent.expansion, lent.budget);
      case ClaimKind::symmetry:
      case ClaimKind::reversal: return decide_symmetry(claim, lent);
      case ClaimKind::poisson: return decide_poisson(claim, lent);
      case ClaimKind::darboux: return decide_darboux(claim, lent);
      case ClaimKind::independent: return decide_independence(claim, lent);
      default: return claim.is_standard() ? decide_standard(claim) : decide_own(claim);
    }
  }

  Provers provers() {
    return {system_,
            sampler_,
            Random(problem_.seed + 1),
            new_budget(),
            [this](const Goals& goals) { return decide_own(identity_of(goals)); },
            [this] { return expansion(); },
            transcript_,
            labels_};
  }

  Decision decide_degrees(const Claim& claim) {
    const DegreeRow row = degrees_of(system_, &result_.formulas.value());
    result_.degrees = row;
    const BoundedDegrees& energy = row.modified_hamiltonian.value();
    Decision decision{claim, Verdict::proved, "expansion"};
    decision.claim.statement = "Htilde " + energy.degrees.text() + " within " +
                               energy.bound.text() + ", map " + row.map.degrees.text() +
                               " within " + row.map.bound.text();
    if (!row.exact)
      decision.note =
          "these degrees are lower bounds: a factor that needs a square root may cancel";
    if (!row.within_bounds()) {
      const BoundedDegrees& culprit = energy.degrees.within(energy.bound) ? row.map : energy;
      decision.verdict = Verdict::refuted;
      decision.witness = Witness{.degrees = std::pair(culprit.degrees, culprit.bound)};
    }
    return decision;
  }

  bool by_identities(ClaimKind kind, const TimeBudget& budget) {
    for (const Identity identity : identities_for(kind, expansion_.has_value())) {
      if (!identities_.contains(identity)) {
        identities_[identity] =
            patterns_ ? holds(identity, *patterns_, nullptr) : budget.confirms([&] {
              return holds(identity, symbolic_, expansion_ ? &*expansion_ : nullptr);
            });
      }
      if (!identities_.at(identity)) return false;
    }
    writer_.state(kind);
    return true;
  }

  Decision decide_standard(const Claim& claim) {
    const bool is_small = expansion_ && expansion_->term_count() <= modest_terms_in_ginac;
    Sampler sampler(symbolic_, problem_.seed, {}, is_small ? &*expansion_ : nullptr);
    try {
      if (options_.method == Method::certificate) {
        if (by_identities(claim.kind,
                          new_budget(expansion_ && expansion_->term_count() <= tiny_terms)))
          return {claim, Verdict::proved, "certificate"};
        // A failed identity does not make the claim false: (2N, 2D) is the same map as (N, D).
        if (Decision sampled = sampler.test(claim); sampled.verdict == Verdict::refuted)
          return sampled;
      }
      if (new_budget().confirms([&] { return holds_directly(claim, system_, expansion()); }))
        return {claim, Verdict::proved, "direct"};
      Sampler on_formulas(symbolic_, problem_.seed, {}, expansion_ ? &*expansion_ : nullptr);
      return after_failed_proof(claim, on_formulas);
    } catch (const LimitError& error) {
      return after_limit(sampler.test(claim), error);
    }
  }

  Decision decide_own(const Claim& claim) {
    Decision sampled = sampler_.test(claim);
    if (sampled.verdict == Verdict::refuted) return sampled;
    // Only a value at a point shows that no denominator vanishes along the orbit.
    const Goals goals = goals_of(claim, system_);
    if (!std::ranges::all_of(goals, [&](const Goal& goal) { return sampler_.is_defined(goal); }))
      return sampled;
    try {
      if (options_.method == Method::direct) {
        if (new_budget().confirms([&] { return holds_directly(claim, system_, expansion()); }))
          return {claim, Verdict::proved, "direct"};
      } else if (const auto labels = rewriter_.prove(goals, new_budget())) {
        labels_ = *labels;
        return {claim, Verdict::proved, "certificate"};
      }
      return after_failed_proof(claim, sampler_);
    } catch (const LimitError& error) {
      return after_limit(sampled, error);
    }
  }

  static Decision after_failed_proof(const Claim& claim, Sampler& sampler) {
    Decision decision = sampler.test(claim, 10 * Sampler::samples);
    if (decision.verdict == Verdict::refuted) return decision;
    return {.claim = claim,
            .method = "sampling",
            .note = "the exact check failed, but no witness was found"};
  }

  static Decision after_limit(Decision sampled, const LimitError& error) {
    if (sampled.verdict != Verdict::refuted)
      sampled.note += (sampled.note.empty() ? "" : "; ") + std::string(error.what());
    return sampled;
  }

  void certify(const Decision& decision) {
    const std::string obstacle = obstacle_to_certifying(decision);
    obstacle.empty() ? writer_.add(decision, labels_) : writer_.leave_out(decision.claim, obstacle);
  }

  /// What is known without asking the checker; empty if there is nothing.
  std::string obstacle_to_certifying(const Decision& decision) {
    const Claim& claim = decision.claim;
    if (decision.verdict != Verdict::proved && decision.verdict != Verdict::refuted)
      return "it is " + std::string(name_of(decision.verdict)) + ", not proved";
    if (decision.witness && decision.witness->modulus) return "its witness is known only mod p";
    if (claim.kind != ClaimKind::degrees && claim.kind != ClaimKind::degree) return "";
    if (!expansion_ || decision.method != "expansion" ||
        expansion_->term_count() > most_terms_for_the_checker)
      return "the formulas are too large for the checker";
    if (claim.kind == ClaimKind::degrees)
      return decision.verdict == Verdict::proved ? "" : "the checker only confirms the bounds";
    if (!system_.radicands.empty()) return "exact degrees are not checked over square roots";
    try {
      write_formulas_for(claim);
    } catch (const LimitError& error) {
      return error.what();
    }
    return "";
  }

  /// A claim on degrees rests on lemmas that give its subjects as functions of x.
  void write_formulas_for(const Claim& claim) {
    exvector subjects = claim.formulas;
    if (subjects.empty()) {
      for (const ex& x : system_.variables) subjects.push_back(vocabulary::next(x));
    }
    for (const ex& subject : subjects) {
      const Goal goal{subject, substituted(subject, system_, expansion_.value()).to_ex()};
      if (steps_in(subject) > 1) {
        labels_ = rewriter_.prove({goal}, new_budget()).value();
        continue;
      }
      labels_.push_back(transcript_.new_label());
      transcript_.line("lemma ", labels_.back(), ": ", goal);
      if (steps_in(subject) == 1) transcript_.line("  map: forward");
    }
  }

  void finish_certificate() {
    try {
      auto [text, left_out] = writer_.finish(options_.limits.time_per_claim, options_.progress);
      result_.certificate = std::move(text);
      result_.not_certified = std::move(left_out);
    } catch (const LimitError& error) {
      result_.why_no_certificate = error.what();
    }
  }

  const Problem& problem_;
  const System& system_;
  std::optional<System> at_symbolic_step_;
  const System& symbolic_;
  std::optional<System> patterns_;
  const std::optional<Expansion>& expansion_;
  const VerifyOptions& options_;
  Engine engine_;
  Sampler sampler_;
  Transcript transcript_;
  CertificateWriter writer_{system_, transcript_};
  Rewriter rewriter_;
  std::map<Identity, bool> identities_;
  std::vector<std::string> labels_;  ///< of the lemmas for the claim just proved
  Verification result_;
};

}  // namespace

Verification verify(const Problem& problem, const std::optional<Expansion>& formulas,
                    const VerifyOptions& options) {
  require_birational(problem.system);
  return Verifier(problem, formulas, options).run();
}

Verification verify(const Problem& problem, const VerifyOptions& options) {
  options.progress("expanding the formulas");
  return verify(problem, modest_expansion(problem.system, options), options);
}

}  // namespace kahan
