#include "reader/meaning/subscripts.hpp"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/index_marks.hpp"
#include "reader/meaning/counters.hpp"
#include "reader/text/source.hpp"
#include "text/names.hpp"

namespace kahan {

namespace {

class Subscripts {
 public:
  using Kind = WrittenFormula::Kind;

  Subscripts(const Scope& scope, const Counters& counters) : scope_(scope), counters_(counters) {}

  void bind(const WrittenFormula& range) { bound_.push_back(range.text); }

  void visit(WrittenFormula& formula) {
    const std::size_t outer = bound_.size();
    if (formula.kind == Kind::name) read_subscript(formula);
    if (formula.kind == Kind::series) {
      // In \sum_{j \ne i} only a letter that nothing else binds is summed over.
      std::erase_if(formula.operands, [&](const WrittenFormula& range) {
        return range.kind == Kind::range && range.slot == 1 && is_bound(range.text);
      });
      if (formula.operands.at(1).kind == Kind::condition)
        formula.operands[1].place.fail("this has no index of its own to run over",
                                       "give it one, as in `_{k=1}^{n}`");
      for (const WrittenFormula& range : std::span(formula.operands).subspan(1)) bind(range);
      visit(formula.operands[0]);
      bound_.resize(outer);
    } else if (formula.kind == Kind::indexed) {
      for (const WrittenFormula& index : formula.operands)
        for_each_name(index, [&](const WrittenFormula& name) { require_bound(name, formula); });
    } else if (formula.kind == Kind::name && scope_.counters.contains(formula.text) &&
               !scope_.declared.contains(formula.text)) {
      require_bound(formula, formula);
    } else {
      for (WrittenFormula& operand : formula.operands) visit(operand);
    }
  }

  void report_free_counters() const {
    if (free_.empty()) return;
    first_free_.fail(
        fmt::format("`{}` {} not bound by any range here", fmt::join(free_, "` and `"),
                    free_.size() == 1 ? "is an index, but is" : "are indices, but are"),
        fmt::format(
            "repeat the statement with `for {0} = 1..4`, or add over it with `sum(…, {0} = 1..4)`; "
            "a name that has no index goes under `parameters:`",
            free_[0]));
  }

 private:
  [[nodiscard]] bool is_bound(const std::string& name) const {
    return std::ranges::find(bound_, name) != bound_.end();
  }
  [[nodiscard]] bool counts(const std::string& name) const {
    return scope_.counters.contains(name) ||
           (name.size() == 1 && counting_letters.find(name) != std::string_view::npos);
  }
  static bool is_number(const std::string& text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
  }

  void require_bound(const WrittenFormula& name, const WrittenFormula& whole) {
    const bool is_like_a_size =
        scope_.sizes.contains(name.text) && !scope_.counters.contains(name.text);
    if (is_bound(name.text) || counters_.is_size(name.text) || is_like_a_size ||
        scope_.variables.contains(key_of(name.text)))
      return;
    if (free_.empty()) first_free_ = whole.place;
    if (std::ranges::find(free_, name.text) == free_.end()) free_.push_back(name.text);
  }

  /// At commas, and between the letters of `ij` and `2i`.
  [[nodiscard]] std::vector<std::string> pieces_of(const std::string& subscript) const {
    std::vector<std::string> pieces;
    for (std::size_t from = 0; from <= subscript.size();) {
      const std::size_t to = std::min(subscript.find('_', from), subscript.size());
      const std::string part = subscript.substr(from, to - from);
      const auto letters = std::ranges::count_if(part, [](char c) { return std::isalpha(c) != 0; });
      const auto counters =
          std::ranges::count_if(part, [&](char c) { return scope_.counters.contains({c}); });
      const bool is_run = !scope_.counters.contains(part) &&
                          (letters == counters || letters <= 2) && letters > 0 &&
                          std::ranges::all_of(part, [&](char c) {
                            return std::isdigit(c) != 0 || counts({c}) || counters_.is_size({c});
                          });
      if (!is_run) pieces.push_back(part);
      for (std::size_t i = 0; is_run && i < part.size(); ++i) {
        if (i > 0 && std::isdigit(part[i]) != 0 && std::isdigit(part[i - 1]) != 0) {
          pieces.back() += part[i];
        } else {
          pieces.push_back({part[i]});
        }
      }
      from = to + 1;
    }
    return pieces;
  }

  void read_subscript(WrittenFormula& name) const {
    const std::size_t bar = name.text.find('_');
    if (bar == std::string::npos) return;
    const std::string stem = name.text.substr(0, bar);
    const std::string subscript = name.text.substr(bar + 1);
    const std::vector<std::string> pieces = pieces_of(subscript);
    const auto family = scope_.families.find(stem);
    const std::size_t indices = family == scope_.families.end() ? 0 : family->second;
    const auto is_settled = [&](const std::string& piece) {
      return is_number(piece) || is_bound(piece);
    };
    const auto is_index = [&](const std::string& piece) {
      return is_number(piece) || counts(piece) || counters_.is_size(piece) ||
             (piece.size() == 1 && indices > 0 && scope_.variable_stems.contains(stem));
    };
    const bool has_counter = std::ranges::any_of(
        pieces, [&](const std::string& piece) { return scope_.counters.contains(piece); });
    if (std::ranges::all_of(pieces, is_number) || (indices == 0 && !has_counter)) return;
    if (scope_.declared.contains(name.text) && !std::ranges::all_of(pieces, is_settled)) return;
    const bool is_glued = pieces.size() > 1 && subscript.find('_') == std::string::npos;
    const bool could_be_product = is_glued && pieces.size() == 2 && is_number(pieces[0]);
    if (!std::ranges::all_of(pieces, is_index)) {
      if (!has_counter) return;
      name.place.fail(
          name.place.quoted() + " has both an index and a word in its subscript",
          "put the word into the name, or declare it with `parameters: " + name.text + "`");
    }
    if (could_be_product && indices == 0) {
      name.place.fail(
          name.place.quoted() + " could have two indices, or their product",
          fmt::format("write `{0}[{1}, {2}]` or `{0}[{1}*{2}]`", stem, pieces[0], pieces[1]));
    }
    if (is_glued && !could_be_product && indices != pieces.size() &&
        !std::ranges::all_of(pieces, is_settled) &&
        std::ranges::any_of(pieces,
                            [&](const std::string& piece) { return counters_.is_size(piece); })) {
      name.place.fail(name.place.quoted() + " could have a word as its subscript, or indices",
                      fmt::format("write `{}[{}]`, or declare it with `parameters: {}`", stem,
                                  fmt::join(pieces, ", "), name.text));
    }
    for (const std::string& piece : pieces)
      name.operands.push_back({is_number(piece) ? Kind::number : Kind::name, name.place, piece});
    if (could_be_product && indices == 1)
      name.operands = {WrittenFormula{Kind::product, name.place, {}, name.operands}};
    name.kind = Kind::indexed;
    name.text = stem;
  }

  const Scope& scope_;
  const Counters& counters_;
  std::vector<std::string> bound_;
  std::vector<std::string> free_;
  Place first_free_;
};

}  // namespace

void find_subscripts(WrittenFormula& formula, Ranges ranges, const Scope& scope,
                     const Counters& counters) {
  Subscripts subscripts(scope, counters);
  for (const WrittenFormula& range : ranges) subscripts.bind(range);
  subscripts.visit(formula);
  subscripts.report_free_counters();
}

}  // namespace kahan
