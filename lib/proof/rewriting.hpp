#pragma once
// Proves a file's claims by taking them apart. Wherever next(F) holds an integral F it becomes F,
// so any function of known integrals costs nothing; only what is left goes to the step equations.
// Random points choose the parts, but each part is then proved.

#include "proof/effort.hpp"
#include "proof/sampler.hpp"
#include "proof/transcript.hpp"

namespace kahan {

class Rewriter {
 public:
  /// Proves the standard claim of that kind, or fails to. Its lemma is labelled with its name.
  using StandardProver = std::function<bool(ClaimKind, const Effort&)>;

  Rewriter(const System& system, Engine engine, Sampler& sampler, Transcript& transcript,
           StandardProver standard);

  /// The label of a lemma that states the goal, or nothing if no proof was found.
  /// Throws LimitError when the effort is spent.
  std::optional<std::string> prove(const Goal& goal, const Effort& effort);

 private:
  /// A formula in which placeholders stand for the left sides of lemmas.
  struct Form {
    exmap right_sides;
    std::map<std::string, ex> placeholders;

    ex placeholder(const std::string& label, std::size_t level, const ex& right_side);
  };
  struct Unproved {};

  ex rewritten(const ex& formula, std::size_t level, Form& form);
  ex image(const ex& F, std::size_t level, Form& form);
  ex image_of_integral(const ex& F, std::size_t level, Form& form);
  [[nodiscard]] bool is_constant(const ex& F) const;
  bool is_integral(const ex& F);
  std::string integral_lemma(const ex& F);
  std::optional<std::string> linear_integral(const ex& F);
  std::optional<std::string> integral_from_energy(const ex& F);
  std::string by_reduction(const Goal& goal, const std::optional<ex>& factored, bool is_density);

  const System& system_;
  Engine engine_;
  Sampler& sampler_;
  Transcript& transcript_;
  StandardProver standard_;
  const Effort* effort_ = nullptr;
  std::map<ex, std::string, GiNaC::ex_is_less> integrals_;  ///< proved, with their labels
};

}  // namespace kahan
