#include "reader/text/scanner.hpp"

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "kahan/error.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace kahan {

namespace {

constexpr std::size_t max_name_length = 200;
constexpr std::size_t max_tokens = 4'000'000;

/// The character at the same place in `to`, or 0.
char translated(char32_t c, std::u32string_view from, std::string_view to) {
  const std::size_t place = from.find(c);
  return place == std::u32string_view::npos ? '\0' : to[place];
}
char superscript(char32_t c) { return translated(c, U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+"); }
char subscript(char32_t c) {
  return translated(c, U"₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789aehijklmnoprstuvx");
}
char dotted(char32_t c) {
  return translated(c, U"ȧḃċḋėḟġḣṁṅȯṗṙṡṫẇẋẏżȦḂĊḊĖḞĠḢİṀṄȮṖṘṠṪẆẊẎŻ",
                    "abcdefghmnoprstwxyzABCDEFGHIMNOPRSTWXYZ");
}

const std::map<char32_t, std::string> vulgar_fractions{{U'½', "1/2"}, {U'⅓', "1/3"}, {U'⅔', "2/3"},
                                                       {U'¼', "1/4"}, {U'¾', "3/4"}, {U'⅙', "1/6"},
                                                       {U'⅛', "1/8"}};
/// Where one spelling begins another, the longer comes first.
const std::vector<std::pair<std::u32string_view, std::string>> long_signs{
    {U"∈", "in"},  {U"<=", "<="},  {U"≤", "<="},   {U">=", ">="}, {U"≥", ">="},  {U"!=", "!="},
    {U"≠", "!="},  {U"->", "->"},  {U"|->", "->"}, {U"→", "->"},  {U"↦", "->"},  {U":=", ":="},
    {U"==", "=="}, {U"...", ".."}, {U"..", ".."},  {U"…", ".."},  {U"//", "//"}, {U"/*", "/*"}};
const std::vector<std::u32string_view> signs_of_programs{
    U"/.", U"/@", U"=>", U":>", U":-", U"|>", U"&&", U"+=", U"-=", U"*=", U"/=", U"^=", U"++"};

const std::set<std::string> python_modules{"math", "np", "numpy", "sp", "sympy"};

}  // namespace

char32_t Scanner::simplified(char32_t c) {
  if (c >= U' ' && c < 0x80) return c;
  if (is_among(c, U"\t\f\v\x1A")) return U' ';
  if (c >= 0xFF01 && c <= 0xFF5E) return c - 0xFF01 + U'!';
  if (c >= 0x1D434 && c <= 0x1D44D) return c - 0x1D434 + U'A';
  if (c >= 0x1D44E && c <= 0x1D467) return c - 0x1D44E + U'a';
  if (c >= 0x1D6FC && c <= 0x1D714) return c - 0x1D6FC + U'α';
  if (c == U'ℎ') return U'h';
  if ((c >= 0x2000 && c <= 0x200D) || is_among(c, U"\u00A0\u202F\u205F\u2060\u3000")) return U' ';
  if (is_among(c, U"−–‐‑‒")) return U'-';
  if (is_among(c, U"·×⋅∗∙•\u2062")) return U'*';
  if (is_among(c, U"÷⁄∕")) return U'/';
  if (is_among(c, U"’′‘´ʹʼ")) return U'\'';
  return c == U'≔' ? U'=' : c;
}

TokenRow Scanner::run() {
  // A list that grew by doubling would be the peak of a large file's memory.
  std::size_t expected = 16;
  for (bool in_word = false; const char32_t c : source_.text) {
    const bool was_in_word = std::exchange(in_word, is_letter(c) || is_digit(c));
    expected += c != U' ' && !(in_word && was_in_word) ? 1 : 0;
  }
  tokens_.reserve(std::min<std::size_t>(expected + expected / 8, 2'000'000));
  while (at_ < source_.text.size()) {
    if (at_ >= line_end_) enter_line();
    if (at_ == source_.text.size()) break;
    start_ = at_;
    try {
      scan();
    } catch (const InputError& error) {
      note_fault(error.what());
    }
  }
  return std::move(tokens_);
}

void Scanner::fail(const std::string& cause, const std::string& fix) const {
  throw InputError(fault_at(here(), cause, fix).text);
}

Place Scanner::here() const { return {&source_, start_, std::max(at_, start_), line_}; }

bool Scanner::take(std::u32string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (peek(i) != text[i]) return false;
  }
  at_ += text.size();
  return true;
}

std::string Scanner::take_while(bool (*belongs)(char32_t)) {
  std::string text;
  for (; belongs(peek()); ++at_) text += static_cast<char>(peek());
  return text;
}

void Scanner::skip_spaces() {
  take_while([](char32_t c) { return c == U' '; });
}

void Scanner::enter_line() {
  line_end_ = std::min(source_.text.find(U'\n', at_), source_.text.size()) + 1;
  const std::u32string_view line = std::u32string_view(source_.text).substr(at_, line_end_ - at_);
  in_latex_ =
      dialect_ == Dialect::latex || (dialect_ <= Dialect::mathematica && looks_like_latex(line));
  // Markdown's rule.
  if (line.starts_with(U"---") && line.find_first_not_of(U"- \n") == std::u32string_view::npos)
    at_ += line.find_last_of(U'-') + 1;
}

/// Whether a `\` or a `$` comes before any comment or string, and is not one of a program's:
/// Python's continuation, Mathematica's \[Alpha] and $Assumptions, or Maple's t$2.
bool Scanner::looks_like_latex(std::u32string_view line) {
  const std::size_t mark = line.find_first_of(U"\\$#\"");
  if (mark == std::u32string_view::npos || mark + 1 == line.size() ||
      is_among(line[mark], U"#\"") || is_among(line[mark + 1], U"\n["))
    return false;
  if (line[mark] == U'\\') return true;
  const std::u32string_view word = line.substr(mark + 1, 4);
  const bool is_setting =
      std::ranges::count(line, U'$') == 1 && std::ranges::count_if(word, is_letter) == 4;
  return !is_setting && !(mark > 0 && line[mark - 1] == U't' && is_digit(word[0]));
}

void Scanner::note_fault(const std::string& message) {
  constexpr int most_faults = 1'000;
  if (++faults_ > most_faults)
    report(*std::ranges::find(tokens_, Token::Kind::fault, &Token::kind));
  stop_ = source_.text.size();
  depth_ = 0;
  index_.reset();
  at_ = std::min(std::max(at_, start_ + 1), stop_);
  emit(Token::Kind::fault, message);
}

/// The tokens of a part of this line, such as a subscript.
void Scanner::scan_stretch(Stretch stretch) {
  if (++depth_ > max_nesting)
    here().refuse(fmt::format("indices are nested past the limit of {} levels", max_nesting));
  const Stretch outer{std::exchange(at_, stretch.begin), std::exchange(stop_, stretch.end)};
  while (at_ < stop_) {
    start_ = at_;
    scan();
  }
  start_ = stretch.end;
  at_ = outer.begin;
  stop_ = outer.end;
  --depth_;
}

void Scanner::emit(Token::Kind kind, std::string text, int primes) {
  if (tokens_.size() == max_tokens)
    here().refuse(
        fmt::format("the file is past the limit of {} names, numbers and signs", max_tokens));
  Token& token = tokens_.emplace_back(std::exchange(next_, {}));
  token.kind = kind;
  token.text = std::move(text);
  token.place = here();
  token.primes = std::min(primes, 2);
  token.in_latex = in_latex_;
  token.in_display = in_display_ || environments_ > 0;
  token.is_command = source_.text[start_] == U'\\';
}

void Scanner::emit_implied(const std::string& symbol) {
  next_.is_implied = true;
  emit(Token::Kind::symbol, symbol);
}

void Scanner::scan() {
  const char32_t c = peek();
  const bool is_layout = !is_program(dialect_) || in_latex_;
  if (skip_comment()) {
    next_.space_before = true;
  } else if (take(U"\n")) {
    if (!tokens_.empty() && !tokens_.back().is_line_end()) emit(Token::Kind::line_end, "");
    ++line_;
  } else if (in_matrix_ && take(U"&")) {
    emit(Token::Kind::symbol, ",");
  } else if (is_layout && take_backtick()) {
    pass_edge_of_display();
  } else if (is_layout && take(U"$")) {
    in_display_ ^= take(U"$");
    pass_edge_of_display();
  } else if (c == U' ' || (is_layout && is_among(c, U"&~"))) {
    ++at_;
    next_.space_before = true;
    if (c != U' ') next_.gap = static_cast<char>(c);
  } else if (is_digit(c) || (c == U'.' && is_digit(peek(1)))) {
    scan_number();
  } else if (is_letter(c) || greek_name(c) || dotted(c) != 0) {
    scan_name();
  } else if (c == U'}' && ends_braced_name()) {
    resume_braced_name();
  } else if (dialect_ != Dialect::modeling_toolkit && take(U"\\")) {
    scan_command();
  } else if (superscript(c) != 0) {
    scan_superscript();
  } else {
    scan_symbol();
  }
}

void Scanner::scan_symbol() {
  const char32_t c = peek();
  const char32_t typed = source_.text[at_];
  if (skip_math_tag()) return;
  if (take(U"**")) return emit_implied("^");
  if (take(U"∑") || take(U"∏")) return scan_series(c == U'∑' ? "sum" : "product");
  if (take(U"\"")) return scan_string();
  next_.is_partial = take(U"∂");
  if (next_.is_partial) return finish_name("d", 0);
  for (const auto& [spelling, symbol] : long_signs) {
    if (spelling[0] == c && take(spelling)) return emit(Token::Kind::symbol, symbol);
  }
  for (const std::u32string_view sign : signs_of_programs) {
    const bool is_decimal = sign == U"/." && is_digit(peek(2));
    if (is_program(dialect_) && !is_decimal && take(sign))
      return emit(Token::Kind::symbol, to_utf8(std::u32string(sign)));
  }
  ++at_;
  if (is_among(typed, U"·⋅∙•×")) next_.sign = typed == U'×' ? Sign::cross : Sign::dot;
  if (typed == U'÷' && dialect_ == Dialect::modeling_toolkit) next_.sign = Sign::whole;
  if (c > U' ' && c < 0x7F) return emit(Token::Kind::symbol, {static_cast<char>(c)});
  if (c == U'√') return emit(Token::Kind::root, "√");
  if (vulgar_fractions.contains(c)) return emit(Token::Kind::number, vulgar_fractions.at(c));
  if (c == U'˙')
    fail("this `˙` is a derivative's dot, copied from a PDF, and could belong to either neighbour",
         "write the derivative as `x'`");
  fail(fmt::format("unexpected character {} (U+{:04X})", here().quoted(), static_cast<unsigned>(c)),
       c == 0x1B  ? "remove the terminal's colour codes"
       : c > 0x7F ? "names are made of Latin and Greek letters, digits and `_`"
                  : "");
}

/// Julia's and Mathematica's strings may have several lines, and those are no statements.
void Scanner::scan_string() {
  const std::u32string_view closer = take(U"\"\"") ? U"\"\"\"" : U"\"";
  // In XPPAUT a quotation mark starts a line of comment, and a text may yet turn out to be
  // XPPAUT's.
  const bool is_comment =
      dialect_ == Dialect::xppaut ||
      (!is_program(dialect_) && (tokens_.empty() || tokens_.back().is_line_end()));
  const bool may_go_on = closer.size() > 1 || !is_comment;
  int lines = 0;
  for (; !take(closer) && (may_go_on || (peek() != U'\n' && at_ < stop_)); ++at_) {
    if (at_ == stop_) never_closed(closer.size(), "text in quotation marks", "close it");
    if (peek() == U'\\' && is_among(peek(1), U"\"\\")) ++at_;
    if (peek() == U'\n') ++lines;
  }
  emit(Token::Kind::symbol, "\"");
  line_ += lines;
}

/// Markdown's backticks enclose a formula as dollars do. One straight after a name is no opener.
bool Scanner::take_backtick() {
  if (peek() != U'`') return false;
  const bool opens = (at_ == 0 || is_among(source_.text[at_ - 1], U" \n")) &&
                     source_.text.find(U'`', at_ + 1) < line_end_;
  if (!in_code_ && !opens) return false;
  in_code_ = !in_code_;
  return take(U"`");
}

bool Scanner::skip_comment() {
  const char32_t c = peek();
  if (c == U'(')
    return depth_ == 0 && dialect_ != Dialect::modeling_toolkit && skip_nested(U"(*", U"*)");
  const bool is_fence = c == U'`' && peek(1) == c && peek(2) == c;  // Markdown's, around code
  if (c != U'#' && c != U'%' && !is_fence) return false;
  if (dialect_ == Dialect::modeling_toolkit && skip_nested(U"#=", U"=#")) return true;
  const auto rest = std::u32string_view(source_.text).substr(at_, line_end_ - 1 - at_);
  const bool starts_line = tokens_.empty() || tokens_.back().is_line_end();
  if (c == U'%' && !in_latex_ && !starts_line) return false;
  // Mathematica's pure function #^2 &, and a rule for its last result.
  if (dialect_ == Dialect::mathematica &&
      (c == U'#' ? !starts_line && is_among(U'&', rest) : rest.starts_with(U"% /")))
    return false;
  at_ += rest.size();
  const std::size_t end = rest.starts_with(U"#=") ? rest.rfind(U"=#") : rest.npos;
  if (end != rest.npos && rest.find_first_not_of(U" \t#=", end) != rest.npos) {
    warnings_.add(here(), "this comment runs to the end of the line, but Julia's would end at `=#`",
                  "move the comment to the end of the line");
  }
  return true;
}

/// Julia's and Mathematica's comments nest.
bool Scanner::skip_nested(std::u32string_view opener, std::u32string_view closer) {
  if (!take(opener)) return false;
  int lines = 0;
  for (int open = 1; open > 0;) {
    if (take(opener)) {
      ++open;
    } else if (take(closer)) {
      --open;
    } else if (at_ == stop_) {
      never_closed(opener.size(), "comment", "close it; a comment of one line starts with `#`");
    } else if (source_.text[at_++] == U'\n') {
      ++lines;
    }
  }
  line_ += lines;
  return true;
}

/// Scanning goes on after the opener.
void Scanner::never_closed(std::size_t opener_length, const std::string& what,
                           const std::string& fix) {
  at_ = start_ + opener_length;
  faults_ += 100;  // each costs a pass over the file
  fail("this " + what + " is never closed", fix);
}

void Scanner::scan_superscript() {
  std::string sign;
  std::string digits;
  if (is_among(peek(), U"⁻⁺")) sign += superscript(source_.text[at_++]);
  while (is_digit(superscript(peek()))) digits += superscript(source_.text[at_++]);
  if (digits.empty()) fail("this exponent has no digits");
  // x²^3 could be (x²)³ or x⁸.
  if (peek() == U'^' || (peek() == U'*' && peek(1) == U'*'))
    fail("a power follows a superscript: which is taken first?", "add brackets");
  emit_implied("^");
  emit_implied("(");
  if (!sign.empty()) emit_implied(sign);
  emit(Token::Kind::number, digits);
  emit_implied(")");
}

/// Julia's 0x1F, 0o17 and 0b11.
bool Scanner::take_radix() {
  const int radix = peek(1) == U'x' ? 16 : (peek(1) == U'o' ? 8 : (peek(1) == U'b' ? 2 : 0));
  if (dialect_ != Dialect::modeling_toolkit || peek() != U'0' || radix == 0) return false;
  at_ += 2;
  const std::string digits = take_while([](char32_t c) { return is_digit(c) || is_letter(c); });
  std::uint64_t value = 0;
  const char* end = digits.data() + digits.size();
  if (const auto read = std::from_chars(digits.data(), end, value, radix);
      read.ec != std::errc() || read.ptr != end)
    fail("cannot read this number", "write it with decimal digits");
  emit(Token::Kind::number, std::to_string(value));
  return true;
}

void Scanner::scan_number() {
  if (take_radix()) return;
  std::string text = take_while(is_digit);
  while (dialect_ == Dialect::modeling_toolkit && is_digit(peek(1)) && take(U"_"))
    text += take_while(is_digit);
  // In `2.*x` the point belongs to the number; in `x1..x6` it does not.
  const bool has_point = peek() == U'.' && peek(1) != U'.';
  if (has_point) {
    ++at_;
    text += "." + take_while(is_digit);
  }
  const std::size_t sign = is_among(peek(1), U"+-") ? 1 : 0;
  if (is_digit(peek(1 + sign)) && (has_point || peek(1) == U'0') && is_among(peek(), U"dD")) {
    fail("this could be a Fortran exponent or a product",
         "write the exponent with `e`, or the product with `*`");
  }
  if (is_digit(peek(1 + sign)) &&
      is_among(peek(), dialect_ == Dialect::modeling_toolkit ? U"eEf" : U"eE")) {
    for (std::size_t i = 0; i <= sign; ++i, ++at_)
      text += peek() == U'f' ? 'e' : static_cast<char>(peek());
    text += take_while(is_digit);
  }
  if (dialect_ == Dialect::mathematica && text.find_first_of("eE") != std::string::npos)
    warnings_.add(
        here(), here().quoted() + " is read as one number, but in Mathematica its `e` is a factor",
        "write `*^` for the `e`");
  // Mathematica writes 1.5*^-3.
  if (const std::size_t minus = peek(2) == U'-' ? 1 : 0;
      is_digit(peek(2 + minus)) && text.find_first_of("eE") == std::string::npos && take(U"*^")) {
    at_ += minus;
    text += (minus == 1 ? "e-" : "e+") + take_while(is_digit);
  }
  if (peek() == U'.' && is_digit(peek(1))) fail("a number has at most one decimal point");
  if (text == "0" && is_digit(peek(1)) && source_.text[at_] == U'·')
    fail("this raised dot could be a decimal point or a product", "write `.` or `*`");
  emit(Token::Kind::number, text);
}

void Scanner::scan_name() {
  const char32_t c = peek();
  if (is_letter(c)) {
    std::string word = take_while(is_letter);
    if (python_modules.contains(word) && is_letter(peek(1)) && take(U"."))
      word = take_while(is_letter);
    return finish_name(std::move(word), 0);
  }
  ++at_;
  if (dotted(c) != 0) return finish_name({dotted(c)}, 1);
  if (c == U'Δ' && is_letter(peek())) {
    ++at_;
    one_name_or_two();
  }
  finish_name(std::string(greek_name(c).value()), 0);
}

/// Reads what may follow a name's first letters: digits, subscripts, accents and primes.
void Scanner::finish_name(std::string name, int primes) {
  extend_name(name, primes);
  const char exponent = take_exponent_before_subscript();
  if (exponent != 0) extend_name(name, primes);
  if (name == "Delta" && peek() == U' ' && peek(1) == U't' && !is_letter(peek(2))) {
    at_ += 2;
    one_name_or_two();
  }
  if (name.size() > max_name_length) {
    here().refuse(fmt::format("this name is past the limit of {} characters", max_name_length));
  }
  emit(Token::Kind::name, std::move(name), primes);
  if (const std::optional<Stretch> index = std::exchange(index_, std::nullopt)) {
    next_.opens_index = true;
    emit_implied("[");
    scan_stretch(*index);
    emit_implied("]");
  }
  if (exponent == 0) return;
  emit(Token::Kind::symbol, "^");
  emit(Token::Kind::number, {exponent});
}

/// The digit in x^2_1, x^{2}_1 or x²₁; otherwise 0, with nothing taken.
char Scanner::take_exponent_before_subscript() {
  const std::size_t before = at_;
  char digit = superscript(peek());
  if (digit != 0) {
    ++at_;
  } else if (take(U"^")) {
    const bool braced = take(U"{");
    if (is_digit(peek())) digit = static_cast<char>(simplified(source_.text[at_++]));
    if (braced && !take(U"}")) digit = 0;
  }
  if (is_digit(digit) && (peek() == U'_' || subscript(peek()) != 0)) return digit;
  at_ = before;
  return 0;
}

void Scanner::one_name_or_two() const {
  fail(here().quoted() + " could be one name or a product",
       "write a name such as `Delta_t`, or the product with `*`");
}

bool Scanner::is_at_pattern() const {
  const bool has_space = peek(1) == U' ' && dialect_ == Dialect::mathematica;
  return peek() == U'_' && is_among(peek(has_space ? 2 : 1), U",]}?:");
}

void Scanner::extend_name(std::string& name, int& primes) {
  while (true) {
    if (spaced_subscript_follows()) skip_spaces();
    // A PDF may set the dot before its letter, so one between two names is left alone.
    const char32_t after = peek(peek(1) == U' ' ? 2 : 1);
    if (take(U"'") || take(U"\u0307") || (!is_letter(after) && !greek_name(after) && take(U"˙"))) {
      ++primes;
    } else if (const int raised = take_raised_primes(); raised > 0) {
      primes += raised;
    } else if (take(U"\u0303")) {
      name += "tilde";
    } else if (subscript(peek()) != 0) {
      if (!is_digit(subscript(peek()))) name += '_';
      while (subscript(peek()) != 0) name += subscript(source_.text[at_++]);
    } else if (is_digit(peek()) && is_letter(source_.text[at_ - 1])) {
      name += take_while([](char32_t c) { return is_digit(c) || is_letter(c); });
    } else if (is_digit(peek()) &&
               (greek_name(source_.text[at_ - 1]) || dotted(source_.text[at_ - 1]) != 0 ||
                source_.text[at_ - 1] == 0x307)) {
      name += take_while(is_digit);
    } else if (is_at_pattern()) {
      ++at_;
      next_.is_pattern = true;
    } else if (peek() == U'_' && !in_latex_ && (peek(1) == 0 || is_among(peek(1), U" */^)=;'\n"))) {
      name += static_cast<char>(simplified(source_.text[at_++]));  // Python's lambda_
      if (peek() != U'\'') return;
    } else if (!index_ && (take(U"__") || take(U"_") || take(U"\\_"))) {
      if (!scan_subscript(name)) return;
    } else {
      return;
    }
  }
}

/// Whether the name may go on after the subscript.
bool Scanner::scan_subscript(std::string& name) {
  const bool is_tex = in_latex_ && source_.text[at_ - 2] != U'\\';
  if (is_tex) skip_spaces();
  if (take_signed_subscript(name) || take_computed_subscript()) return true;
  const bool braced = take(U"{") || take_upright();
  std::string index = braced ? scan_braced_subscript() : take_while(is_digit);
  if (!braced) {
    // In LaTeX's x_2x_3 and \alpha_1x a new name starts after the digits.
    std::size_t letters = 0;
    while (is_letter(peek(letters))) ++letters;
    if (!index.empty() && letters > 0 && (peek(letters) == U'_' || (is_tex && index.size() == 1))) {
      name += "_" + index;
      return false;
    }
    // TeX has no double subscript, so x_ix_j is two names.
    if (is_tex && index.empty() && letters > 1 && peek(letters) == U'_') {
      name += {'_', static_cast<char>(simplified(source_.text[at_++]))};
      return false;
    }
    index += take_while([](char32_t c) { return is_digit(c) || is_letter(c); });
    if (is_tex && index.size() > 1 && !std::ranges::all_of(index, is_digit)) {
      fail("in LaTeX only the first character here is a subscript: is " + here().quoted() +
               " one name or a product?",
           "put the subscript in braces");
    }
    if (index.empty()) index = scan_greek();
  }
  if (index.empty()) fail("this subscript is empty or not a name or number");
  name += "_" + index;
  if (braced) name = key_of(name);
  return true;
}

}  // namespace kahan
