#include "algebra/numbering.hpp"

#include <algorithm>
#include <set>

namespace kahan::flint {

std::optional<Numbering> Numbering::of(const SparseProducts& products, Count work) {
  // Longer tails make longer inner loops, until their cells leave the cache, or cost more to clear
  // than the products do.
  const Count most_tails = std::min(Count{1} << 17U, work / 16);
  Numbering numbering;
  std::vector<long> caps(products[0].first->shape().degrees.size(), 0);
  for (const auto& [a, b] : products) {
    numbering.degree =
        std::max(numbering.degree, a->shape().total_degree + b->shape().total_degree);
    for (std::size_t i = 0; i < caps.size(); ++i)
      caps[i] = std::max(caps[i], a->shape().degrees[i] + b->shape().degrees[i]);
  }
  Count head_count = 1;
  for (std::size_t i = caps.size(); i-- > 0;) {
    if (caps[i] == 0) continue;
    const bool in_tail =
        numbering.head.empty() && times(numbering.tail_count, caps[i] + 1) <= most_tails;
    Count& count = in_tail ? numbering.tail_count : head_count;
    auto& places = in_tail ? numbering.tail : numbering.head;
    places.insert(places.begin(), {i, caps[i], count});
    count = times(count, caps[i] + 1);
  }
  const Count symbols = numbering.head.size() + numbering.tail.size();
  const Count monomials = std::min(times(head_count, numbering.tail_count),
                                   monomial_count(symbols + 1, numbering.degree));
  if (head_count == uncountable || numbering.tail.empty() || monomials > times(2, work))
    return std::nullopt;
  return numbering;
}

const Numbered& Numbered::of(const Sparse& polynomial, const Numbering& numbering) {
  const Numbered* kept = polynomial.numbered.get();
  if (kept != nullptr && kept->numbering.head == numbering.head &&
      kept->numbering.tail == numbering.tail)
    return *kept;
  Numbered result{numbering};
  result.tails.resize(polynomial.length());
  const Exponents exponent(polynomial);
  for (std::uint32_t term = 0; term < result.tails.size(); ++term) {
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    long degree = 0;
    for (const auto& place : numbering.head) head += place.weight * exponent(term, place.generator);
    for (const auto& place : numbering.tail) {
      const long power = exponent(term, place.generator);
      tail += place.weight * power;
      degree += power;
    }
    if (result.runs.empty() || result.runs.back().head != head)
      result.runs.push_back({head, term, term, 0});
    Run& run = result.runs.back();
    run = {head, run.begin, term + 1, std::max(run.tail_degree, degree)};
    result.tails[term] = static_cast<std::uint32_t>(tail);
  }
  polynomial.numbered = std::make_shared<Numbered>(std::move(result));
  return *polynomial.numbered;
}

std::vector<std::uint64_t> heads_of(
    const std::vector<std::pair<const Numbered*, const Numbered*>>& products) {
  std::vector<std::uint64_t> heads;
  std::vector<std::uint64_t> merged;
  // Neighbouring products mostly have the same heads, and then the sums are formed once.
  std::vector<std::uint64_t> longer;
  std::set<std::uint64_t> shifts;
  for (const auto& [a, b] : products) {
    if (!std::ranges::equal(longer, b->runs, {}, {}, &Numbered::Run::head)) {
      shifts.clear();
      longer.clear();
      for (const Numbered::Run& run : b->runs) longer.push_back(run.head);
    }
    for (const Numbered::Run& run : a->runs) {
      if (!shifts.insert(run.head).second) continue;
      std::vector<std::uint64_t> shifted = longer;
      for (std::uint64_t& head : shifted) head += run.head;
      merged.clear();
      std::ranges::set_union(heads, shifted, std::back_inserter(merged), std::greater());
      heads.swap(merged);
    }
  }
  return heads;
}

}  // namespace kahan::flint
