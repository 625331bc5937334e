#pragma once
// Text to tokens. The spellings of single names, numbers and signs all end here: scanner.cpp reads
// plain text, and scanner_latex.cpp what only LaTeX has.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

class Scanner {
 public:
  Scanner(const Source& source, Dialect dialect, Warnings& warnings)
      : source_(source), dialect_(dialect), warnings_(warnings) {}

  /// Every token and line end, faults included. Brackets are symbols.
  TokenRow run();

  static bool is_digit(char32_t c) { return c >= U'0' && c <= U'9'; }
  static bool is_letter(char32_t c) { return (c >= U'a' && c <= U'z') || (c >= U'A' && c <= U'Z'); }
  static bool is_among(char32_t c, std::u32string_view list) {
    return list.find(c) != std::u32string_view::npos;
  }

 private:
  struct Stretch {
    std::size_t begin;
    std::size_t end;
  };

  /// The plain character behind a look-alike.
  static char32_t simplified(char32_t c);
  static bool looks_like_latex(std::u32string_view line);

  [[nodiscard]] char32_t peek(std::size_t ahead = 0) const {
    if (at_ + ahead >= stop_) return U'\0';
    const char32_t c = source_.text[at_ + ahead];
    return c >= U' ' && c < 0x80 ? c : simplified(c);
  }
  [[nodiscard]] Place here() const;
  [[noreturn]] void fail(const std::string& cause, const std::string& fix = {}) const;
  bool take(std::u32string_view text);
  std::string take_while(bool (*belongs)(char32_t));
  void skip_spaces();
  void enter_line();
  void note_fault(const std::string& message);
  void emit_implied(const std::string& symbol);
  void scan_stretch(Stretch stretch);
  void emit(Token::Kind kind, std::string text, int primes = 0);
  void scan();
  void scan_symbol();
  bool skip_comment();
  bool skip_nested(std::u32string_view opener, std::u32string_view closer);
  [[noreturn]] void never_closed(std::size_t opener_length, const std::string& what,
                                 const std::string& fix);
  void scan_string();
  bool take_backtick();
  bool take_radix();
  void scan_superscript();
  void scan_number();
  void scan_name();
  void finish_name(std::string name, int primes);
  char take_exponent_before_subscript();
  [[noreturn]] void one_name_or_two() const;
  /// At the `_` of Mathematica's `a_`.
  [[nodiscard]] bool is_at_pattern() const;
  void extend_name(std::string& name, int& primes);
  bool scan_subscript(std::string& name);

  std::string scan_braced_subscript();
  std::string scan_greek();
  bool take_signed_subscript(std::string& name);
  bool take_computed_subscript();
  bool take_upright();
  bool take_length();
  void skip_label();
  void skip_options(const std::string& environment);
  [[nodiscard]] bool spaced_subscript_follows() const;
  int take_raised_primes();
  [[nodiscard]] bool ends_braced_name() const;
  void resume_braced_name();
  Stretch take_group();
  std::string scan_group();
  Stretch take_argument();
  void scan_series(const std::string& operation);
  void pass_edge_of_display();
  bool skip_math_tag();
  void scan_text(const std::string& command);
  void scan_command();
  void skip_layout(const std::string& word);
  bool scan_mathematica_letter();
  void scan_line_break();
  void scan_environment(bool begins);
  void scan_accented(const std::string& accent);
  std::string take_accented(const std::string& accent, int& primes, int depth);

  const Source& source_;
  Dialect dialect_;
  Warnings& warnings_;
  TokenRow tokens_;
  Token next_;  ///< what is known of the next token before it is emitted
  std::size_t start_ = 0;
  std::size_t at_ = 0;
  std::size_t stop_ = source_.text.size();
  std::size_t line_end_ = 0;  ///< just past that of the line for which `in_latex_` holds
  int line_ = 1;
  bool in_latex_ = false;
  bool in_matrix_ = false;
  bool in_display_ = false;
  bool in_code_ = false;
  std::size_t environments_ = 0;  ///< that are open
  std::size_t depth_ = 0;         ///< of stretches
  std::optional<Stretch> index_;  ///< of the name being read
  int faults_ = 0;
};

}  // namespace kahan
