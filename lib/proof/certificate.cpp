#include "proof/certificate.hpp"

#include <chrono>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <ginac/operators.h>

#include "algebra/modular/prime_field.hpp"
#include "checker/checker.hpp"
#include "checker/seal.hpp"
#include "method/kahan.hpp"
#include "method/lazy_orbit.hpp"
#include "proof/stated_text.hpp"
#include "proof/time_budget.hpp"

namespace kahan {

namespace {

std::string names_of(const exvector& symbols) {
  std::string names;
  for (const ex& symbol : symbols) names += " " + name_of(symbol);
  return names;
}

/// The lines that state the system and the point.
std::string head_of_certificate(const System& system, const Transcript& transcript) {
  const Symbols& x = system.variables;
  Transcript head(true, "");
  // An earlier release can read what needs nothing new.
  const bool differentiates = transcript.text().find("diff(") != std::string::npos;
  head.line("kahan certificate ", differentiates ? "3" : "2");
  head.line("variables", names_of(x.list()));
  head.line("parameters", names_of(system.parameters));
  head.line("step ", name_of(system.step.symbol), ": ", system.step.value);
  if (system.hamiltonian) {
    head.line("hamiltonian: ", system.hamiltonian->H);
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (const auto& [j, value] : system.hamiltonian->K[i]) {
        if (i < j) head.line("bracket ", name_of(x[i]), " ", name_of(x[j]), ": ", value);
      }
    }
  } else {
    for (std::size_t i = 0; i < x.size(); ++i)
      head.line("field ", name_of(x[i]), ": ", system.field[i]);
  }
  // The checker shows at this point that a denominator is not zero. Should one vanish here by
  // chance, it rejects the proof; it cannot be led to accept one.
  Random random(head.text() + transcript.text());
  for (const ex& symbol : free_symbols(system))
    head.line("point ", name_of(symbol), ": ", ex(random.between(100'000, 999'999)));
  return head.text();
}

void write_standard_claim(Transcript& transcript, ClaimKind kind, const System& system) {
  transcript.line("claim ", std::string(name_of(kind)));
  if (kind != ClaimKind::invariance && kind != ClaimKind::evenness) return;
  // With b = g(x, y) and a = g(y, z), the cubic identities and the antisymmetry of K give
  //   3(E(y, z) − E(y, x)) = a·G(x, y) + b·G(y, z)   and   3(E(y, x) − E(x, y)) = b·G(x, y).
  const Symbols& x = system.variables;
  const Symbols y = x.copies("'");
  const exvector& gradient = system.hamiltonian.value().gradient;
  const exvector b = polarised(gradient, x, y);
  const exvector a = polarised(substitute(gradient, x.to(y.list())), y, y.copies("'"));
  for (std::size_t i = 0; i < x.size(); ++i) {
    transcript.line("  step ", name_of(x[i]), ": ",
                    ((kind == ClaimKind::invariance ? a[i] + b[i] : a[i]) / 3).expand());
    transcript.line("  step ", name_of(y[i]), ": ", (b[i] / 3).expand());
  }
}

/// Why the checker does not accept the certificate; empty if it does.
std::string objection_to(const std::string& certificate, std::chrono::milliseconds time) {
  try {
    const auto objection = TimeBudget(time, true).run([&]() -> std::optional<Message> {
      try {
        checker::check(certificate);
        return std::nullopt;
      } catch (const checker::Invalid& invalid) {
        return Message{invalid.what()};
      }
    });
    return objection ? "the checker cannot follow it (" + objection->at(0) + ")" : "";
  } catch (const LimitError& error) {
    return std::string("the checker did not finish (") + error.what() + ")";
  }
}

}  // namespace

void CertificateWriter::state(ClaimKind kind) {
  if (!transcript_.recording() || standard_.contains(kind)) return;
  const std::size_t begin = transcript_.text().size();
  write_standard_claim(transcript_, kind, system_);
  standard_[kind] = {begin, transcript_.text().size()};
}

void CertificateWriter::add(const Decision& decision, const std::vector<std::string>& labels) {
  const Claim& claim = decision.claim;
  if (standard_.contains(claim.kind)) {
    entries_.push_back({claim, standard_.at(claim.kind)});
  } else if (claim.is_standard() && claim.kind != ClaimKind::degrees) {
    leave_out(claim, "it was not decided by the standard identities");
  } else {
    const std::size_t begin = transcript_.text().size();
    write(decision, labels);
    entries_.push_back({claim, {begin, transcript_.text().size()}});
  }
}

void CertificateWriter::leave_out(const Claim& claim, const std::string& reason) {
  entries_.push_back({claim, {}, reason});
}

void CertificateWriter::write(const Decision& decision, const std::vector<std::string>& labels) {
  const Claim& claim = decision.claim;
  const bool is_refuted = decision.verdict == Verdict::refuted;
  const std::string head =
      (is_refuted ? "claim not " : "claim ") + std::string(name_of(claim.kind));
  const auto rests_on = [&](std::span<const std::string> lemmas) {
    for (const std::string& label : lemmas) transcript_.line("  from ", label);
  };
  const auto state = [&](const StatedText& stated, const std::string& text) {
    transcript_.line(head, text.empty() ? "" : ": ", text);
    transcript_.append(stated.abbreviations());
  };
  StatedText stated(claim);
  switch (rule_for(claim.kind).subject) {
    case Subject::system: transcript_.line(head); break;
    case Subject::formula: state(stated, stated.formula(0)); break;
    case Subject::equation:
      // Of an identity between vectors, each entry is a claim, or else the one that fails.
      for (std::size_t i = 0; 2 * i < claim.formulas.size(); ++i) {
        if (is_refuted && i != decision.witness.value().goal) continue;
        StatedText entry(claim);
        const std::string left = entry.formula(2 * i);
        state(entry, left + " = " + entry.formula(2 * i + 1));
        if (!is_refuted) rests_on({&labels.at(i), 1});
      }
      if (!is_refuted) return;
      break;
    case Subject::substitution:
    case Subject::matrix:
    case Subject::list: {
      std::string entries;
      for (std::size_t i = 0; i < claim.formulas.size(); ++i)
        entries += "  entry: " + stated.formula(i) + "\n";
      state(stated, "");
      transcript_.append(entries);
      break;
    }
    case Subject::degrees:
      state(stated,
            (claim.formulas.empty() ? "@map" : stated.formula(0)) + " = " + claim.degrees.text());
  }
  // Ranks and minors need no hints, and neither does a failed division.
  if (claim.kind == ClaimKind::independent || (claim.kind == ClaimKind::darboux && is_refuted))
    return;
  if (decision.cofactor) transcript_.line("  cofactor: ", *decision.cofactor);
  if (!is_refuted || claim.kind == ClaimKind::degree) return rests_on(labels);
  for (const auto& [name, value] : decision.witness.value().point)
    transcript_.line("  at ", name, ": ", value);
}

std::vector<Passage> CertificateWriter::passages() const {
  std::vector<Passage> kept;
  for (const Entry& entry : entries_) {
    if (entry.obstacle.empty()) kept.push_back(entry.passage);
  }
  return kept;
}

Certificate CertificateWriter::finish(std::chrono::milliseconds time, const Progress& progress) {
  const std::string head = head_of_certificate(system_, transcript_);
  const Excerpts excerpts(transcript_.text());
  const auto text_for = [&](const std::vector<Passage>& claims) {
    // A certificate must claim something, and this follows from the system alone.
    return checker::sealed(head +
                           (claims.empty() ? "claim equation\n" : excerpts.with_premises(claims)));
  };
  const auto objection_for = [&](const std::vector<Passage>& claims) {
    progress("checking the certificate");
    return objection_to(text_for(claims), time);
  };
  if (!objection_for(passages()).empty()) {
    if (const std::string objection = objection_for({}); !objection.empty())
      throw LimitError("no certificate was written: " + objection);
    // No statement looks at another that is not its premise, so what passes apart passes
    // together.
    for (Entry& entry : entries_) {
      if (entry.obstacle.empty()) entry.obstacle = objection_for({entry.passage});
    }
  }
  Certificate certificate{text_for(passages()), {}};
  for (const Entry& entry : entries_) {
    if (!entry.obstacle.empty()) certificate.left_out.push_back({entry.claim, entry.obstacle});
  }
  return certificate;
}

}  // namespace kahan
