#include "proof/verify.hpp"

#include "method/size.hpp"
#include "method/structure.hpp"
#include "proof/certificate.hpp"
#include "proof/direct.hpp"
#include "proof/identities.hpp"
#include "proof/rewriting.hpp"
#include "proof/sampler.hpp"

namespace kahan {

namespace {

/// Up to here formulas are expanded unasked: about a second's work, and a dense cubic with n = 8.
constexpr Count modest_terms = 600'000;
constexpr Count modest_terms_in_ginac = 30'000;
/// Up to here a certificate holds the formulas too; its checker is far slower than the kernel.
constexpr std::size_t certified_terms = 3'000;

exvector formulas_in(const std::vector<Divisor>& divisors) {
  GiNaC::exset distinct;
  for (const Divisor& divisor : divisors) distinct.insert(divisor.formula);
  return {distinct.begin(), distinct.end()};
}

class Verifier {
 public:
  Verifier(const SystemFile& file, const std::optional<Expansion>& expansion,
           const VerifyOptions& options)
      : file_(file),
        system_(file.system),
        symbolic_(file.system.with_symbolic_step()),
        expansion_(expansion),
        options_(options),
        engine_(options.engine.value_or(Engine::flint)),
        sampler_(system_, file.seed, formulas_in(file.divisors)),
        transcript_(options.write_certificate, "1"),
        rewriter_(
            system_, engine_, sampler_, transcript_,
            [this](ClaimKind kind, const Effort& effort) { return by_identities(kind, effort); }) {}

  Verification run() {
    require_non_zero_divisors();
    if (expansion_) {
      result_.formulas = formulas_of(system_, *expansion_);
      result_.rank = result_.formulas->rank;
    } else if (system_.hamiltonian) {
      result_.rank = rank_if_cheap(system_.hamiltonian->K, engine_);
    }
    std::vector<Claim> claims = standard_claims(system_);
    claims.insert(claims.end(), file_.claims.begin(), file_.claims.end());
    for (const Claim& claim : claims) {
      if (!options_.only.empty() && !options_.only.contains(claim.kind)) continue;
      options_.progress("deciding " + std::string(name_of(claim.kind)) +
                        (claim.line > 0 ? " on line " + std::to_string(claim.line) : ""));
      if (claim.kind == ClaimKind::degrees && !expansion_) {
        result_.not_attempted.push_back({claim, "the formulas were not expanded"});
        continue;
      }
      result_.decisions.push_back(decide(claim));
      if (options_.write_certificate && !certify(result_.decisions.back()))
        result_.not_certified.push_back(claim);
    }
    if (options_.write_certificate) result_.certificate = certificate_text(system_, transcript_);
    return std::move(result_);
  }

 private:
  [[nodiscard]] Effort new_effort(bool is_tiny = false) const {
    return {options_.limits.time_per_claim, !is_tiny};
  }

  [[nodiscard]] Expansion expansion() const {
    return expansion_ ? *expansion_
                      : expand_or_refuse(system_, options_.engine, options_.limits.terms);
  }

  void require_non_zero_divisors() {
    for (const Divisor& divisor : file_.divisors) {
      if (!divisor.error.empty() && sampler_.holds({divisor.formula, 0}))
        throw InputError(divisor.error);
    }
  }

  Decision decide(const Claim& claim) {
    label_.reset();
    if (claim.kind == ClaimKind::degrees) return decide_degrees(claim);
    if (claim.kind == ClaimKind::degree)
      return decide_degree(
          claim, system_, [this] { return expansion(); }, new_effort());
    return claim.kind < ClaimKind::degrees ? decide_standard(claim) : decide_own(claim);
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

  bool by_identities(ClaimKind kind, const Effort& effort) {
    for (const Identity identity : identities_for(kind, expansion_.has_value())) {
      if (!identities_.contains(identity)) {
        identities_[identity] = effort.confirms(
            [&] { return holds(identity, symbolic_, expansion_ ? &*expansion_ : nullptr); });
      }
      if (!identities_.at(identity)) return false;
    }
    if (written_.insert(kind).second) write_standard_claim(transcript_, kind, system_);
    return true;
  }

  Decision decide_standard(const Claim& claim) {
    const bool is_small = expansion_ && expansion_->term_count() <= modest_terms_in_ginac;
    Sampler sampler(symbolic_, file_.seed, {}, is_small ? &*expansion_ : nullptr);
    try {
      if (options_.method == Method::certificate) {
        if (by_identities(claim.kind,
                          new_effort(expansion_ && expansion_->term_count() <= certified_terms)))
          return {claim, Verdict::proved, "certificate"};
        // A failed identity does not make the claim false: (2N, 2D) is the same map as (N, D).
        if (Decision sampled = sampler.test(claim); sampled.verdict == Verdict::refuted)
          return sampled;
      }
      if (new_effort().confirms([&] { return holds_directly(claim, system_, expansion()); }))
        return {claim, Verdict::proved, "direct"};
      Sampler on_formulas(symbolic_, file_.seed, {}, expansion_ ? &*expansion_ : nullptr);
      return after_failed_proof(claim, on_formulas);
    } catch (const LimitError& error) {
      return after_limit(sampler.test(claim), error);
    }
  }

  Decision decide_own(const Claim& claim) {
    Decision sampled = sampler_.test(claim);
    if (sampled.verdict == Verdict::refuted) return sampled;
    // Only a value at a point shows that no denominator vanishes along the orbit.
    if (!sampler_.is_defined(goals_of(claim, system_).at(0))) return sampled;
    try {
      if (options_.method == Method::direct) {
        if (new_effort().confirms([&] { return holds_directly(claim, system_, expansion()); }))
          return {claim, Verdict::proved, "direct"};
      } else if ((label_ = rewriter_.prove(goals_of(claim, system_).at(0), new_effort()))) {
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

  /// Adds the decision to the transcript, if it is one that the checker can follow.
  bool certify(const Decision& decision) {
    const Claim& claim = decision.claim;
    if (decision.verdict != Verdict::proved && decision.verdict != Verdict::refuted) return false;
    if (claim.kind < ClaimKind::degrees) return written_.contains(claim.kind);
    std::vector<std::string> labels;
    if (claim.kind == ClaimKind::degrees || claim.kind == ClaimKind::degree) {
      if (!expansion_ || expansion_->term_count() > certified_terms ||
          decision.method != "expansion")
        return false;
      if (!system_.radicands.empty()) return false;
      if (!prove_formulas_for(claim, labels)) return false;
    } else if (decision.witness && decision.witness->modulus) {
      return false;
    } else if (label_) {
      labels.push_back(*label_);
    }
    write_claim(transcript_, decision, labels);
    return true;
  }

  /// A claim on degrees rests on lemmas that give its subjects as functions of x.
  bool prove_formulas_for(const Claim& claim, std::vector<std::string>& labels) {
    const Formulas& formulas = result_.formulas.value();
    Goals goals;
    if (claim.kind == ClaimKind::degree && !claim.of_map) {
      goals.push_back({claim.formula, substituted(claim.formula, system_, *expansion_).to_ex()});
    } else {
      for (std::size_t i = 0; i < system_.dimension(); ++i)
        goals.push_back(
            {vocabulary::next(system_.variables[i]), formulas.map[i].fraction().to_ex()});
    }
    if (claim.kind == ClaimKind::degrees)
      goals.push_back(
          {vocabulary::Htilde(), formulas.modified_hamiltonian.value().fraction().to_ex()});
    try {
      const Effort effort = new_effort();
      for (const Goal& goal : goals) labels.push_back(rewriter_.prove(goal, effort).value());
    } catch (const LimitError&) {
      return false;
    }
    return true;
  }

  const SystemFile& file_;
  const System& system_;
  System symbolic_;
  const std::optional<Expansion>& expansion_;
  const VerifyOptions& options_;
  Engine engine_;
  Sampler sampler_;
  Transcript transcript_;
  Rewriter rewriter_;
  std::map<Identity, bool> identities_;
  std::set<ClaimKind> written_;       ///< the standard claims in the transcript
  std::optional<std::string> label_;  ///< of the lemma for the claim just proved
  Verification result_;
};

}  // namespace

Verification verify(const SystemFile& file, const std::optional<Expansion>& formulas,
                    const VerifyOptions& options) {
  require_birational(file.system);
  return Verifier(file, formulas, options).run();
}

Verification verify(const SystemFile& file, const VerifyOptions& options) {
  options.progress("expanding the formulas");
  const Count modest = options.engine == Engine::ginac ? modest_terms_in_ginac : modest_terms;
  return verify(file,
                expand_within(file.system, options.engine, std::min(modest, options.limits.terms)),
                options);
}

}  // namespace kahan
