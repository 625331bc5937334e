#include "algebra/dense_products.hpp"

// The result is made one head at a time: each product of terms with that head is added to the cell
// that its tail numbers. The cells fit in the cache, and the heads can be shared out to threads.
//
// Nothing overflows. A cell receives at most one product for each term of the shorter factors.
// Their coefficients are single words, whose magnitudes have a known sum; those of the longer
// factors are cut into digits so narrow that this sum times a digit fits in a cell.

#include <algorithm>
#include <atomic>
#include <bit>
#include <span>

#include "algebra/threads.hpp"

namespace kahan::flint {

namespace {

using Word = std::int64_t;
using Run = Numbered::Run;

// The cost model, in products of terms.
constexpr Count least_work = 500;
constexpr Count work_for_a_thread = 250'000;
constexpr std::size_t most_generators = 40;
constexpr long narrowest_digit = 30;
constexpr std::size_t most_digits = 32;

/// The lowest digit of every integer, then the next of every integer, …; each has its sign.
std::vector<Word> digits_of(std::span<const fmpz> integers, long width, std::size_t count) {
  std::vector<Word> digits(count * integers.size());
  std::vector<ulong> limbs(count * width / FLINT_BITS + 2);
  Integer magnitude;
  for (std::size_t term = 0; term < integers.size(); ++term) {
    fmpz_abs(magnitude.get(), &integers[term]);
    fmpz_get_ui_array(limbs.data(), std::ssize(limbs), magnitude.get());
    const int sign = fmpz_sgn(&integers[term]);
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t limb = k * width / FLINT_BITS;
      const __uint128_t window = __uint128_t{limbs[limb + 1]} << 64U | limbs[limb];
      const auto digit = static_cast<ulong>(window >> (k * width % FLINT_BITS));
      digits[k * integers.size() + term] =
          sign * static_cast<Word>(digit & ((ulong{1} << width) - 1));
    }
  }
  return digits;
}

/// The factors' coefficients as words, with one rational `scale` taken out of them all.
struct Coefficients {
  Rational scale;
  std::vector<std::vector<Word>> shorter;
  std::vector<std::vector<Word>> cut;
  std::vector<const Word*> longer;  ///< as from `digits_of`
  long width = 0;                   ///< of a digit, in bits
  std::size_t digit_count = 1;
  bool sums_fit_a_word = false;

  /// False if they are too long.
  bool read(const SparseProducts& products) {
    Rational content;
    for (const auto& [a, b] : products) {
      fmpq_mul(content.get(), a->get()->content, b->get()->content);
      fmpq_gcd(scale.get(), scale.get(), content.get());
    }
    Integer magnitudes;
    Integer scaled;
    long longest = 1;
    for (const auto& [a, b] : products) {
      fmpq_mul(content.get(), a->get()->content, b->get()->content);
      fmpq_div(content.get(), content.get(), scale.get());
      std::vector<Word>& words = shorter.emplace_back();
      for (const fmpz& integer : a->integers()) {
        fmpz_mul(scaled.get(), &integer, fmpq_numref(content.get()));
        if (fmpz_bits(scaled.get()) > 63) return false;
        words.push_back(fmpz_get_si(scaled.get()));
        fmpz_add_ui(magnitudes.get(), magnitudes.get(), std::abs(words.back()));
      }
      longest = std::max(longest, b->shape().bits);
    }
    const auto taken = static_cast<long>(fmpz_bits(magnitudes.get()));
    sums_fit_a_word = taken + longest <= 63;
    width = std::min(62L, 127 - taken);
    if (width < narrowest_digit) return false;
    digit_count = (longest + width - 1) / width;
    if (digit_count > most_digits) return false;
    for (const auto& [a, b] : products) {
      // FLINT stores up to 62 bits as a plain word.
      if (digit_count > 1) cut.push_back(digits_of(b->integers(), width, digit_count));
      longer.push_back(digit_count > 1 ? cut.back().data() : b->integers().data());
    }
    return true;
  }
};

template <class Cell>
class DenseSum {
 public:
  DenseSum(const SparseProducts& products, const Numbering& numbering,
           const Coefficients& coefficients, Count work, Sparse& result)
      : numbering_(numbering), coefficients_(coefficients), result_(result) {
    for (const auto& [a, b] : products)
      factors_.emplace_back(&Numbered::of(*a, numbering), &Numbered::of(*b, numbering));
    choose_packing();
    list_endings(work);
  }

  void run(std::size_t threads) {
    const std::vector<std::uint64_t> heads = heads_of(factors_);
    std::vector<Piece> pieces(std::min(heads.size(), threads == 1 ? 1 : 8 * threads));
    std::atomic<std::size_t> taken = 0;
    on_threads(std::min(threads, pieces.size()), [&] {
      std::vector<Cell> cells(coefficients_.digit_count * numbering_.tail_count);
      for (std::size_t i = taken++; i < pieces.size(); i = taken++) {
        const std::size_t from = heads.size() * i / pieces.size();
        const std::size_t to = heads.size() * (i + 1) / pieces.size();
        pieces[i] = piece_for(std::span(heads).subspan(from, to - from), cells.data());
      }
    });
    assemble(pieces);
  }

 private:
  /// The terms of the result for some heads in a row.
  struct Piece {
    std::vector<ulong> monomials;  ///< packed as FLINT packs them
    std::vector<Cell> digits;      ///< those of one term together
  };
  /// One run of a shorter factor, on its way along the runs of the longer.
  struct Cursor {
    std::size_t product;
    const Run* run;
    const Run* next;
    const Run* end;
  };
  /// The monomials in a tail's last generators up to some degree, falling.
  struct Endings {
    std::vector<std::uint32_t> numbers;
    std::vector<ulong> monomials;
  };

  void choose_packing() {
    const mpoly_ctx_struct* info = result_.context()->zctx->minfo;
    const ulong needed = std::bit_width(static_cast<ulong>(numbering_.degree)) + 1;
    bits_ = mpoly_fix_bits(std::max<ulong>(MPOLY_MIN_BITS, needed), info);
    words_ = mpoly_words_per_exp(bits_, info);
    fields_ = fields_of(bits_, info);
  }

  /// Visits the tails in the places from `depth` to `end`, up to `degree`, in falling order.
  template <class Visit>
  void walk(std::size_t depth, std::size_t end, long degree, std::size_t number,
            std::vector<ulong>& monomial, const Visit& visit) const {
    if (depth == end) return visit(degree, number);
    const Numbering::Place& place = numbering_.tail[depth];
    const Field field = fields_[place.generator];
    for (long power = std::min(place.cap, degree); power >= 0; --power) {
      monomial[field.word] += static_cast<ulong>(power) << field.shift;
      walk(depth + 1, end, degree - power, number + power * place.weight, monomial, visit);
      monomial[field.word] -= static_cast<ulong>(power) << field.shift;
    }
  }

  /// A list is far quicker to run through than nested loops, so as much is listed as will pay.
  void list_endings(Count work) {
    const std::size_t end = numbering_.tail.size();
    long degree = 0;
    for (first_listed_ = end; first_listed_ > 0; --first_listed_) {
      const Numbering::Place& place = numbering_.tail[first_listed_ - 1];
      const long higher = std::min(degree + place.cap, numbering_.degree);
      const Count listed = std::min(monomial_count(end - first_listed_ + 3, higher),
                                    times(higher + 1, place.weight * (place.cap + 1)));
      if (listed > std::min<Count>(work / 64, 50'000)) break;
      degree = higher;
    }
    std::vector<ulong> monomial(words_);
    while (std::ssize(endings_) <= degree) {
      Endings& endings = endings_.emplace_back();
      walk(first_listed_, end, std::ssize(endings_) - 1, 0, monomial,
           [&](long, std::size_t number) {
             endings.numbers.push_back(number);
             endings.monomials.insert(endings.monomials.end(), monomial.begin(), monomial.end());
           });
    }
  }

  [[nodiscard]] Piece piece_for(std::span<const std::uint64_t> heads, Cell* cells) const {
    std::vector<Cursor> cursors;
    for (std::size_t i = 0; i < factors_.size(); ++i) {
      const std::span runs(factors_[i].second->runs);
      for (const Run& run : factors_[i].first->runs) {
        const auto next = std::ranges::partition_point(
            runs, [&](const Run& other) { return run.head + other.head > heads[0]; });
        cursors.push_back({i, &run, std::to_address(next), std::to_address(runs.end())});
      }
    }
    Piece piece;
    std::vector<ulong> monomial(words_);
    for (const std::uint64_t head : heads) {
      long degree = 0;
      for (Cursor& cursor : cursors) {
        if (cursor.next == cursor.end || cursor.run->head + cursor.next->head != head) continue;
        degree = std::max(degree, cursor.run->tail_degree + cursor.next->tail_degree);
        accumulate(cursor, cells);
        ++cursor.next;
      }
      std::ranges::fill(monomial, 0);
      for (const auto& place : numbering_.head) {
        const Field field = fields_[place.generator];
        monomial[field.word] += head / place.weight % (place.cap + 1) << field.shift;
      }
      walk(0, first_listed_, degree, 0, monomial, [&](long left, std::size_t number) {
        collect(endings_[std::min(left, std::ssize(endings_) - 1)], cells + number, monomial,
                piece);
      });
    }
    return piece;
  }

  void accumulate(const Cursor& cursor, Cell* cells) const {
    const auto& [a, b] = factors_[cursor.product];
    const Word* coefficients = coefficients_.shorter[cursor.product].data();
    const std::size_t count = cursor.next->end - cursor.next->begin;
    const std::uint32_t* tails = b->tails.data() + cursor.next->begin;
    const Word* digits = coefficients_.longer[cursor.product] + cursor.next->begin;
    for (std::size_t k = 0; k < coefficients_.digit_count; ++k) {
      for (std::uint32_t i = cursor.run->begin; i < cursor.run->end; ++i) {
        add_multiple(cells + k * numbering_.tail_count + a->tails[i], coefficients[i], tails,
                     digits + k * b->tails.size(), count);
      }
    }
  }

  /// Inlined, this loop would have to keep its pointers on the stack.
  [[gnu::noinline]] static void add_multiple(Cell* cells, Word multiple, const std::uint32_t* tails,
                                             const Word* digits, std::size_t count) {
#pragma GCC unroll 2
    for (std::size_t j = 0; j < count; ++j) cells[tails[j]] += Cell{multiple} * digits[j];
  }

  /// Moves the cells that are not zero into the piece.
  void collect(const Endings& endings, Cell* cells, const std::vector<ulong>& start,
               Piece& piece) const {
    const std::size_t digit_count = coefficients_.digit_count;
    const std::size_t plane = numbering_.tail_count;
    for (std::size_t i = 0; i < endings.numbers.size(); ++i) {
      Cell* cell = cells + endings.numbers[i];
      Cell any = *cell;
      for (std::size_t k = 1; k < digit_count; ++k) any |= cell[k * plane];
      if (any == 0) continue;
      for (std::size_t word = 0; word < words_; ++word)
        piece.monomials.push_back(start[word] + endings.monomials[i * words_ + word]);
      for (std::size_t k = 0; k < digit_count; ++k)
        piece.digits.push_back(std::exchange(cell[k * plane], 0));
    }
  }

  static void set(fmpz* target, __int128_t value) {
    if (value == static_cast<Word>(value)) {
      fmpz_set_si(target, static_cast<Word>(value));
    } else {
      fmpz_set_signed_uiui(target, static_cast<ulong>(value >> 64), static_cast<ulong>(value));
    }
  }

  void assemble(std::vector<Piece>& pieces) {
    const std::size_t digit_count = coefficients_.digit_count;
    std::size_t most = 0;
    for (const Piece& piece : pieces) most += piece.digits.size() / digit_count;
    fmpz_mpoly_struct* sum = result_.get()->zpoly;
    fmpz_mpoly_fit_length_reset_bits(sum, static_cast<slong>(most), bits_, result_.context()->zctx);
    Integer digit;
    for (Piece& spent : pieces) {
      const Piece piece = std::move(spent);
      const ulong* monomial = piece.monomials.data();
      for (std::size_t at = 0; at < piece.digits.size(); at += digit_count, monomial += words_) {
        fmpz* coefficient = sum->coeffs + sum->length;
        set(coefficient, piece.digits[at + digit_count - 1]);
        for (std::size_t k = digit_count - 1; k-- > 0;) {
          set(digit.get(), piece.digits[at + k]);
          fmpz_mul_2exp(coefficient, coefficient, coefficients_.width);
          fmpz_add(coefficient, coefficient, digit.get());
        }
        if (fmpz_is_zero(coefficient) != 0) continue;  // digits can cancel each other
        mpoly_monomial_set(sum->exps + sum->length++ * words_, monomial,
                           static_cast<slong>(words_));
      }
    }
    fmpq_set(result_.get()->content, coefficients_.scale.get());
    fmpq_mpoly_reduce(result_.get(), result_.context());
  }

  const Numbering& numbering_;
  const Coefficients& coefficients_;
  Sparse& result_;
  std::vector<std::pair<const Numbered*, const Numbered*>> factors_;
  flint_bitcnt_t bits_ = 0;
  std::size_t words_ = 0;
  std::vector<Field> fields_;
  std::size_t first_listed_ = 0;  ///< of the tail's places
  std::vector<Endings> endings_;  ///< by degree
};

}  // namespace

bool dense_sum_of_products(Sparse& result, SparseProducts products) {
  Count work = 0;
  Count terms = 0;
  for (auto& product : products) {
    auto& [a, b] = product;
    if (a->length() > b->length()) product = {b, a};
    work = plus(work, times(a->length(), b->length()));
    terms += b->length();
  }
  const std::size_t generators = result.context()->zctx->minfo->nvars;
  if (work < std::max(least_work, 2 * terms) || generators > most_generators || terms > UINT32_MAX)
    return false;
  // This keeps every exponent, and every sum of them, well within a word.
  for (const auto& [a, b] : products) {
    if (!a->has_small_exponents() || !b->has_small_exponents()) return false;
  }
  const std::optional<Numbering> numbering = Numbering::of(products, work);
  Coefficients coefficients;
  if (!numbering || !coefficients.read(products)) return false;
  const std::size_t threads = std::clamp<Count>(work / work_for_a_thread, 1, thread_count());
  if (coefficients.sums_fit_a_word) {
    DenseSum<Word>(products, *numbering, coefficients, work, result).run(threads);
  } else {
    DenseSum<__int128_t>(products, *numbering, coefficients, work, result).run(threads);
  }
  return true;
}

}  // namespace kahan::flint
