#pragma once
// Spells a claim for a certificate, with its derivatives still to be taken.

#include <cstddef>
#include <map>
#include <string>

#include "system/claim.hpp"
#include "system/stated.hpp"

namespace kahan {

class StatedText {
 public:
  explicit StatedText(const Claim& claim) : claim_(claim) {}

  /// One of the claim's formulas.
  std::string formula(std::size_t i);
  /// A line `where $1: …` for each long formula that those so far differentiate.
  [[nodiscard]] const std::string& abbreviations() const { return abbreviations_; }

 private:
  std::string text(const StatedFormula& formula);
  std::string product_text(const StatedFormula& formula);
  std::string abbreviated(const StatedFormula& formula);

  const Claim& claim_;
  std::map<const StatedFormula*, std::string> known_;
  std::map<std::string, std::string> names_;  ///< by the text that each stands for
  std::string abbreviations_;
};

}  // namespace kahan
