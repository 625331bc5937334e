#pragma once
// A certificate's statements and formulas, as trees. Nothing here gives them a meaning.

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace kahan::checker {

class Invalid : public std::runtime_error {
 public:
  explicit Invalid(const std::string& cause, int line = 0)
      : std::runtime_error(cause), line_(line) {}
  [[nodiscard]] int line() const { return line_; }

 private:
  int line_;
};

inline void require(bool condition, std::string_view cause) {
  if (!condition) throw Invalid(std::string(cause));
}

/// `WORD WORD …: TEXT`, with the indented lines after it. It points into the certificate.
struct Statement {
  int line = 0;
  std::vector<std::string_view> words{};
  std::string_view text{};
  std::vector<Statement> hints{};

  /// Whether it has that first word, and so many in all.
  [[nodiscard]] bool is(std::string_view keyword, std::size_t count) const {
    return words.size() == count && words[0] == keyword;
  }
};

/// The statements between the line with the version and the seal.
std::vector<Statement> statements_of(std::string_view certificate);

/// The two sides of `LEFT = RIGHT`.
std::pair<std::string_view, std::string_view> sides_of(std::string_view equation);
bool has_two_sides(std::string_view text);

bool is_name(std::string_view text);

struct FormulaTree {
  enum class Kind {
    number,
    root,
    name,
    word,
    placeholder,
    abbreviation,
    next,
    derivative,
    sum,
    product,
    power
  };

  Kind kind = Kind::number;
  std::string_view text{};  ///< digits, a radicand, a name; a word or a label without its sign
  int count = 0;            ///< of primes, or an exponent
  bool inverted = false;    ///< subtracted in a sum, a divisor in a product
  std::vector<FormulaTree> operands{};
};

FormulaTree parse(std::string_view text);

/// The digits of the two numbers in `3/2`. Throws Invalid for any other form.
std::pair<std::string_view, std::string_view> degrees_in(std::string_view text);

}  // namespace kahan::checker
