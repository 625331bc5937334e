#include "algebra/block_products.hpp"

// Σₖ aₖ·bₖ = Σₘ m·(Σₖ aₖₘ·bₖ), where m runs over the monomials of the shorter factors aₖ. The inner
// sum runs straight along arrays, and so suits vector instructions; the product with m only moves
// its entries. Both take a stretch of the bₖ that fits the first cache.
//
// Nothing overflows. Integers are cut into digits of magnitude at most 2^w, and a coefficient of
// the result has a 64-bit cell for each power of 2^w. A cell receives at most one product for each
// digit of the aₖ, and w is chosen so that (Σ |those digits|)·2^w < 2^63.

#include <algorithm>
#include <bit>
#include <cstring>
#include <map>
#include <numeric>

#include "algebra/vector_code.hpp"

namespace kahan::flint {

namespace {

using Word = Block::Word;
using Digit = std::int32_t;
using Index = Numbering::Index;

std::size_t digit_count(long bits, long width) { return bits > width ? (bits - 1) / width + 1 : 1; }

/// The products whose shorter factors have one degree.
struct Group {
  struct Coefficient {
    Index monomial;
    std::size_t factor;  ///< among the longer ones
    Integer value;
  };
  std::vector<const Block*> longer;
  std::vector<Coefficient> shorter;  ///< by monomial
};
using Groups = std::map<long, Group>;

Groups groups_of(std::span<const BlockProduct> products) {
  std::map<long, std::vector<const BlockProduct*>> by_degree;
  for (const BlockProduct& product : products)
    by_degree[product.shorter_degree].push_back(&product);
  Groups groups;
  for (const auto& [degree, members] : by_degree) {
    Group& group = groups[degree];
    for (const BlockProduct* product : members) group.longer.push_back(product->longer);
    for (Index monomial = 0; monomial < members[0]->shorter->size(); ++monomial) {
      for (std::size_t k = 0; k < members.size(); ++k) {
        if (members[k]->shorter->is_zero(monomial)) continue;
        Integer value((*members[k]->shorter)[monomial]);
        fmpz_mul(value.get(), value.get(), members[k]->multiple.get());
        group.shorter.push_back({monomial, k, std::move(value)});
      }
    }
  }
  return groups;
}

/// The width w of a digit, and the number of cells for a coefficient.
struct Radix {
  long width = 32;
  std::size_t cells = 1;

  explicit Radix(const Groups& groups) {
    std::vector<Count> with_bits;
    long longest = 0;
    for (const auto& [degree, group] : groups) {
      for (const Block* block : group.longer) longest = std::max(longest, block->bits());
      for (const Group::Coefficient& coefficient : group.shorter) {
        const std::size_t bits = fmpz_bits(coefficient.value.get());
        if (bits >= with_bits.size()) with_bits.resize(bits + 1);
        ++with_bits[bits];
      }
    }
    Count digit_sum = 0;
    do {
      --width;
      digit_sum = 0;
      for (long bits = 1; bits < std::ssize(with_bits); ++bits) {
        const Count each = digit_count(bits, width) << std::min(bits, width);
        digit_sum = plus(digit_sum, times(with_bits[bits], each));
      }
    } while (static_cast<long>(std::bit_width(digit_sum)) + width > 63);
    cells = digit_count(std::ssize(with_bits) - 1, width) + digit_count(longest, width) - 1;
    if (cells > 1) cells += cells % 2;  // they move in pairs
  }
};

/// Gives each of `count` integers a digit for each cell. Its last digit has the sign; the cells
/// after that are left as they are.
void cut(const Block& block, std::size_t from, std::size_t count, Radix radix, Digit* digits) {
  const std::size_t length = block.length();
  const std::size_t used = digit_count(block.bits(), radix.width);
  const Word* words = block[from].data();
  for (std::size_t place = 0; place < used; ++place) {
    const std::size_t word = place * radix.width / 64;
    const std::size_t shift = place * radix.width % 64;
    const Word mask = place + 1 == used ? -1 : (Word{1} << radix.width) - 1;
    if (word + 1 == length || shift <= 32) {
      for (std::size_t i = 0; i < count; ++i)
        digits[i * radix.cells + place] =
            static_cast<Digit>(words[i * length + word] >> shift & mask);
      continue;
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t low = words[i * length + word];
      const std::uint64_t high = words[i * length + word + 1];
      digits[i * radix.cells + place] =
          static_cast<Digit>((low >> shift | high << (64 - shift)) & mask);
    }
  }
}

/// Turns each coefficient's cells into as many words, by carrying.
void carry(std::vector<Word>& cells, Radix radix) {
  if (radix.cells == 1) return;
  for (Word* integer = cells.data(); integer != cells.data() + cells.size();
       integer += radix.cells) {
    __int128_t pending = 0;
    long shift = 0;
    std::size_t word = 0;
    for (std::size_t place = 0; place < radix.cells; ++place) {
      pending += __int128_t{integer[place]} * __int128_t{std::uint64_t{1} << shift};
      shift += radix.width;
      if (shift < 64) continue;
      integer[word++] = static_cast<Word>(pending);
      pending >>= 64;
      shift -= 64;
    }
    for (; word < radix.cells; ++word, pending >>= 64) integer[word] = static_cast<Word>(pending);
  }
}

/// Adds one group's products to the cells.
class GroupSum {
 public:
  GroupSum(const Group& group, long degree, Radix radix, const Numbering& numbering)
      : group_(group), radix_(radix), numbering_(numbering) {
    constexpr std::size_t cached_digits = 4096;
    const std::size_t fitting = cached_digits / (group.longer.size() * radix.cells);
    stretch_ = rounded_up(std::min({fitting + 1, group.longer[0]->size(), std::size_t{256}}));
    digits_.resize(start_of(group.longer.size()));
    sums_.resize(stretch_ * radix.cells);
    places_.resize((degree + 1) * stretch_);
    list_steps(degree);
  }

  void add_to(Word* cells) {
    const std::size_t size = group_.longer[0]->size();
    for (std::size_t from = 0; from < size; from += stretch_) {
      const std::size_t count = std::min(stretch_, size - from);
      for (std::size_t k = 0; k < group_.longer.size(); ++k)
        cut(*group_.longer[k], from, count, radix_, &digits_[start_of(k)]);
      std::iota(places_.data(), places_.data() + count, static_cast<Index>(from));
      for (const Step& step : steps_) {
        combine(step.multiples, digits_.data(), {sums_.data(), rounded_up(count * radix_.cells)});
        move(places_for(step, count), count, cells);
      }
    }
  }

 private:
  /// What one monomial of the shorter factors does.
  struct Step {
    std::size_t shared = 0;            ///< leading variables, with the step before
    std::vector<const Index*> tables;  ///< for its other variables, with repeats
    std::vector<Multiple> multiples;
  };

  static std::size_t rounded_up(std::size_t count) {
    return (count + digits_at_once - 1) / digits_at_once * digits_at_once;
  }

  /// Where the digits of a longer factor are kept. Some zeros come before the first.
  [[nodiscard]] std::size_t start_of(std::size_t factor) const {
    return rounded_up(radix_.cells) + factor * stretch_ * radix_.cells;
  }

  void list_steps(long degree) {
    std::vector<int> exponents(numbering_.variables());
    std::vector<const Index*> previous;
    for (std::size_t i = 0; i < group_.shorter.size(); ++i) {
      const Group::Coefficient& coefficient = group_.shorter[i];
      if (i == 0 || group_.shorter[i - 1].monomial != coefficient.monomial) {
        numbering_.unpack(coefficient.monomial, degree, exponents);
        std::vector<const Index*> tables;
        for (std::size_t k = 1; k < exponents.size(); ++k)
          tables.insert(tables.end(), exponents[k], numbering_.multiples(k));
        const auto differs = std::ranges::mismatch(tables, previous).in1;
        steps_.push_back(
            {static_cast<std::size_t>(differs - tables.begin()), {differs, tables.end()}, {}});
        previous = std::move(tables);
      }
      list_multiples(coefficient, steps_.back().multiples);
    }
  }

  /// A digit in a higher place reads the longer factor from as many cells earlier. There it finds
  /// the unused last cells of the integer before, which are zero.
  void list_multiples(const Group::Coefficient& coefficient, std::vector<Multiple>& list) const {
    auto offset = static_cast<Digit>(start_of(coefficient.factor));
    Integer rest = coefficient.value;
    Integer digit;
    for (; fmpz_is_zero(rest.get()) == 0; --offset) {
      fmpz_tdiv_r_2exp(digit.get(), rest.get(), radix_.width);
      fmpz_tdiv_q_2exp(rest.get(), rest.get(), radix_.width);
      list.push_back({static_cast<Digit>(fmpz_get_si(digit.get())), offset});
    }
  }

  /// The numbers of the stretch's monomials, times that of the step.
  const Index* places_for(const Step& step, std::size_t count) {
    Index* places = &places_[step.shared * stretch_];
    for (const Index* table : step.tables) {
      Index* next = places + stretch_;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < count; ++i) next[i] = table[places[i]];
      places = next;
    }
    return places;
  }

  void move(const Index* places, std::size_t count, Word* cells) const {
    using Pair [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = Word;
    const Word* sums = sums_.data();
    if (radix_.cells == 1) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < count; ++i) cells[places[i]] += sums[i];
      return;
    }
    const std::size_t pairs = radix_.cells / 2;
    const auto* from = reinterpret_cast<const Pair*>(sums);
    auto* to = reinterpret_cast<Pair*>(cells);
    if (pairs == 1) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < count; ++i) to[places[i]] += from[i];
      return;
    }
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < pairs; ++k) to[places[i] * pairs + k] += *from++;
    }
  }

  const Group& group_;
  Radix radix_;
  const Numbering& numbering_;
  std::size_t stretch_ = 0;
  std::vector<Step> steps_;
  std::vector<Digit> digits_;
  std::vector<Word> sums_;
  std::vector<Index> places_;  ///< a stretch for each variable of the last step, after its own
};

}  // namespace

Block sum_of_block_products(std::span<const BlockProduct> products, long degree,
                            const Numbering& numbering) {
  const Groups groups = groups_of(products);
  const Radix radix(groups);
  std::vector<Word> cells(numbering.count(degree) * radix.cells);
  for (const auto& [shorter_degree, group] : groups)
    GroupSum(group, shorter_degree, radix, numbering).add_to(cells.data());
  carry(cells, radix);
  return {std::move(cells), radix.cells};
}

}  // namespace kahan::flint
