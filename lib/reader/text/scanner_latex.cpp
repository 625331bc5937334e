// LaTeX's commands, subscripts and layout.

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "reader/text/scanner.hpp"
#include "reader/text/token.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace kahan {

namespace {

/// Those of one sign, such as `\,`, are not listed.
const std::set<std::string> layout_commands = set_of_words(
    "quad qquad left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr "
    "displaystyle textstyle scriptstyle nonumber notag thinspace enspace negthinspace medspace "
    "thickspace allowbreak rm hfill hline mathstrut strut smallskip medskip centering boxed");
const std::set<std::string> layout_commands_with_argument =
    set_of_words("label tag hspace vspace phantom hphantom vphantom color");
const std::set<std::string> layout_commands_with_length =
    set_of_words("hskip vskip mskip kern mkern");
const std::set<std::string> environments_without_argument = set_of_words(
    "align aligned cases dcases rcases displaymath eqnarray equation flalign gather gathered math "
    "multline split subequations");
const std::set<std::string> text_commands{"text",   "textrm", "textnormal", "textit",
                                          "textup", "mbox",   "ce"};
const std::set<std::string> vector_commands{"mathbf", "boldsymbol", "bm", "vec"};
/// Each symbol, with the commands that stand for it.
const std::map<std::string, std::set<std::string>> symbol_commands{
    {"*", set_of_words("cdot cdotp times ast star wedge")},
    {"/", {"div"}},
    {"=", set_of_words("coloneqq equiv")},
    {"{", set_of_words("{ lbrace")},
    {"}", set_of_words("} rbrace")},
    {"[", {"lbrack"}},
    {"]", {"rbrack"}},
    {"..", set_of_words("ldots dots cdots dotsc")},
    {"->", set_of_words("to mapsto rightarrow longmapsto longrightarrow rightleftharpoons")},
    {"<", {"lt"}},
    {">", {"gt"}},
    {"<=", set_of_words("le leq leqslant")},
    {">=", set_of_words("ge geq geqslant")},
    {"!=", set_of_words("ne neq")},
    {"over", {"over"}},
    {"in", {"in"}},
    {",", {"forall"}}};
const std::set<std::string> fraction_commands{"frac",  "dfrac",    "tfrac",
                                              "cfrac", "nicefrac", "sfrac"};
/// What each adds to the name that it stands on.
const std::map<std::string, std::string> accent_commands{
    {"dot", ""},    {"ddot", ""},        {"tilde", "tilde"},  {"widetilde", "tilde"},
    {"bar", "bar"}, {"overline", "bar"}, {"hat", "hat"},      {"mathrm", ""},
    {"mathit", ""}, {"mathcal", "cal"},  {"operatorname", ""}};

bool is_accent(const std::string& word) {
  return accent_commands.contains(word) || text_commands.contains(word) ||
         vector_commands.contains(word);
}

}  // namespace

std::string Scanner::scan_braced_subscript() {
  std::string index;
  for (int depth = 1; depth > 0;) {
    const std::size_t before = at_;
    skip_spaces();
    index += take_while([](char32_t c) { return is_digit(c) || is_letter(c); });
    if (take(U",")) index += '_';
    if (take_upright() || take(U"{")) ++depth;
    take(U"\\rm ");
    if (take(U"}")) --depth;
    if (at_ == before) index += scan_greek();
    if (at_ == before) {
      fail("a subscript holds letters, digits and commas, or a formula such as `i+1`",
           "give it a simpler name");
    }
  }
  return index.starts_with('_') || index.ends_with('_') ? "" : index;
}

/// Empty, with nothing taken, unless a Greek letter or its command comes next.
std::string Scanner::scan_greek() {
  if (const auto name = greek_name(peek())) {
    ++at_;
    return std::string(*name);
  }
  const std::size_t before = at_;
  if (take(U"\\")) {
    if (std::string word = take_while(is_letter); is_greek(word)) return word;
  }
  at_ = before;
  return "";
}

/// The rate constants k_{-1}, k_{+2} and k_-.
bool Scanner::take_signed_subscript(std::string& name) {
  const std::size_t before = at_;
  const bool braced = take(U"{");
  const char32_t sign = peek();
  if ((braced || in_latex_) && (take(U"-") || take(U"+"))) {
    const std::string digits = braced ? take_while(is_digit) : "";
    if (braced ? take(U"}") : !is_digit(peek())) {
      name += (sign == U'-' ? "_minus" : "_plus") + digits;
      return true;
    }
  }
  at_ = before;
  return false;
}

/// The subscript of u_{i+1} is left in `index_`, to be scanned after the name.
bool Scanner::take_computed_subscript() {
  if (peek() != U'{') return false;
  const std::size_t before = at_;
  const Stretch inner = take_group();
  for (std::size_t i = inner.begin; i < inner.end; ++i) {
    if (!is_among(simplified(source_.text[i]), U"+-*/")) continue;
    index_ = inner;
    return true;
  }
  at_ = before;
  return false;
}

/// Takes `\mathrm{` or its kin.
bool Scanner::take_upright() {
  const std::size_t before = at_;
  if (take(U"\\")) {
    const std::string word = take_while(is_letter);
    skip_spaces();
    if ((word == "mathrm" || text_commands.contains(word)) && take(U"{")) return true;
  }
  at_ = before;
  return false;
}

/// Wikipedia writes `\omega _{1}`.
bool Scanner::spaced_subscript_follows() const {
  std::size_t spaces = 0;
  while (in_latex_ && peek(spaces) == U' ') ++spaces;
  return spaces > 0 && peek(spaces) == U'_';
}

/// How many there are in ^\prime, ^{\prime\prime} or ^{'}.
int Scanner::take_raised_primes() {
  const std::size_t before = at_;
  skip_spaces();
  const bool raised = take(U"^");
  skip_spaces();
  const bool braced = raised && take(U"{");
  int count = 0;
  for (skip_spaces(); take(U"\\prime") || (braced && take(U"'")); skip_spaces()) ++count;
  if (count > 0 && (!braced || take(U"}"))) return count;
  at_ = before;
  return 0;
}

/// Equation editors write {x}_{1}, {\dot x}_1 and {x_1}'.
bool Scanner::ends_braced_name() const {
  const std::size_t count = tokens_.size();
  return is_among(peek(1), U"_'") && count > 1 && tokens_.back().is_name() &&
         tokens_[count - 2].is("{") && tokens_[count - 2].place.line == line_;
}

void Scanner::resume_braced_name() {
  Token name = std::move(tokens_.back());
  tokens_.pop_back();
  start_ = tokens_.back().place.begin;
  next_.space_before = tokens_.back().space_before;
  next_.gap = tokens_.back().gap;
  next_.is_bold = name.is_bold;
  tokens_.pop_back();
  ++at_;
  finish_name(std::move(name.text), name.primes);
}

/// What the braces ahead enclose.
Scanner::Stretch Scanner::take_group() {
  skip_spaces();
  if (!take(U"{")) fail("expected `{` after " + here().quoted());
  const std::size_t begin = at_;
  for (int depth = 1; depth > 0; ++at_) {
    if (peek() == U'\n' || peek() == 0) fail("unbalanced bracket: this `{` is never closed");
    if (is_among(peek(), U"{}")) depth += peek() == U'{' ? 1 : -1;
  }
  return {begin, at_ - 1};
}

std::string Scanner::scan_group() {
  const Stretch inner = take_group();
  return to_utf8(source_.text.substr(inner.begin, inner.end - inner.begin));
}

/// A group, a command or one character.
Scanner::Stretch Scanner::take_argument() {
  skip_spaces();
  if (peek() == U'{') return take_group();
  const std::size_t begin = at_;
  if (take(U"\\")) {
    take_while(is_letter);
  } else if (is_letter(peek()) || is_digit(peek())) {
    ++at_;
  }
  return {begin, at_};
}

/// \sum_{i=1}^n becomes `sum {for i = 1 to n}`.
void Scanner::scan_series(const std::string& operation) {
  std::optional<Stretch> lower;
  std::optional<Stretch> upper;
  while (true) {
    skip_spaces();
    if (!lower && take(U"_")) {
      lower = take_argument();
    } else if (!upper && take(U"^")) {
      upper = take_argument();
    } else if (!take(U"\\limits") && !take(U"\\nolimits")) {
      break;
    }
  }
  if (!lower) fail(here().quoted() + " has no range", "give it one, as in `_{i=1}^{n}`");
  emit(Token::Kind::series, operation);
  emit_implied("{");
  emit_implied("for");
  scan_stretch(*lower);
  if (upper) {
    emit_implied("to");
    scan_stretch(*upper);
  }
  emit_implied("}");
}

void Scanner::pass_edge_of_display() {
  next_.space_before = true;
  if (next_.gap == 0) next_.gap = '$';
}

/// The <math> and </math> of a wiki's source.
bool Scanner::skip_math_tag() {
  const bool opens = take(U"<math");
  if (!opens && !take(U"</math")) return false;
  take_while([](char32_t c) { return c != U'>' && c != U'\n' && c != 0; });
  take(U">");
  in_display_ = opens;
  pass_edge_of_display();
  return true;
}

/// \text{d} and \text{Re} are names, and a few words join statements. Others may change the
/// meaning, as "and cyclic" does.
void Scanner::scan_text(const std::string& command) {
  const std::size_t before = at_;
  std::string words = scan_group();
  std::erase_if(words, [](char c) { return c == ' ' || c == '~' || c == ','; });
  if (words.empty() || words == "." || words == "and" || words == "where" || words == "with" ||
      words == "for" || words == "forall") {
    next_.space_before = true;
    if (words.size() > 1) emit(Token::Kind::symbol, ",");
    return;
  }
  const bool is_apart = words.size() > 1 && (next_.gap == 'q' || next_.gap == '&');
  if (is_apart || !std::ranges::all_of(words, [](char c) { return is_letter(c) || is_digit(c); })) {
    fail(here().quoted() + " could be a remark or a part of the system",
         "remove a remark, and write a name with `\\mathrm`");
  }
  at_ = before;
  scan_accented(command);
}

void Scanner::scan_command() {
  std::string word = take_while(is_letter);
  if (word.empty() && peek() != 0) {
    word = to_utf8(std::u32string(1, peek()));
    ++at_;
  }
  if (word == "[" && scan_mathematica_letter()) return;
  if (word == "item") skip_label();
  if (word == "\\" || word == "cr" || word == "item") return scan_line_break();
  if (word == "begin" || word == "end") return scan_environment(word == "begin");
  if (fraction_commands.contains(word)) return emit(Token::Kind::fraction, word);
  if (word == "sqrt") return emit(Token::Kind::root, word);
  if (word == "sum" || word == "prod") return scan_series(word == "sum" ? "sum" : "product");
  if (word == "not" && take(U"=")) return emit(Token::Kind::symbol, "!=");
  if (word == "substack") return scan_stretch(take_group());
  next_.is_partial = word == "partial" || word == "dd" || word == "dv";
  if (word == "partial" || word == "dd") return finish_name("d", 0);
  if (is_greek(word) || is_function(word) || word == "ell" || word == "hbar" || word == "dv")
    return finish_name(word, 0);
  if (text_commands.contains(word)) return scan_text(word);
  if (is_accent(word)) return scan_accented(word);
  if (word == "times" || word == "wedge") next_.sign = Sign::cross;
  if (word.starts_with("cdot")) next_.sign = Sign::dot;
  for (const auto& [symbol, commands] : symbol_commands) {
    if (commands.contains(word)) return emit(Token::Kind::symbol, symbol);
  }
  skip_layout(word);
}

void Scanner::skip_layout(const std::string& word) {
  if (layout_commands_with_argument.contains(word)) {
    take(U"*");
    take_group();
  } else if (layout_commands_with_length.contains(word)) {
    if (!take_length()) fail("a length must follow " + here().quoted(), "remove it");
  } else if (!layout_commands.contains(word) &&
             (word.size() != 1 || !is_among(word[0], U",;:!> \n()[]"))) {
    fail("unknown LaTeX command " + here().quoted(), "write out what it stands for");
  }
  if (word == "\n") ++line_;
  if (word == "quad" || word == "qquad" || word == "hspace" || word == "hfill" || word == "hskip")
    next_.gap = 'q';
  if (word == "[" || word == "]" || word == "(" || word == ")") {
    in_display_ = word == "[" || word == "(";
    pass_edge_of_display();
  }
  if (word == "left" || word == "right") {
    if (peek() == U' ' && peek(1) == U'.') ++at_;
    take(U".");
  }
  // \left( opens a bracket straight after a name, as `(` would.
  next_.is_sized = word == "left";
  if (word != "left") next_.space_before = true;
}

/// Such as `2mm`, `-.5 em` or `0.5\baselineskip`.
bool Scanner::take_length() {
  static const std::set<std::string> units = set_of_words("pt mm cm ex em in bp pc mu");
  const bool has_number =
      !take_while([](char32_t c) { return is_digit(c) || is_among(c, U".- "); }).empty();
  if (take(U"\\")) {
    const std::string word = take_while(is_letter);
    return word == "jot" || word.ends_with("skip") || word.ends_with("amount") ||
           word.ends_with("sep");
  }
  if (!has_number || !units.contains(to_utf8(std::u32string{peek(), peek(1)}))) return false;
  at_ += 2;
  return true;
}

/// \[Alpha] and \[CapitalOmega].
bool Scanner::scan_mathematica_letter() {
  const std::size_t before = at_;
  const std::string word = take_while(is_letter);
  const std::string name = word.starts_with("Capital") ? word.substr(7) : lower_case(word);
  if (word.size() < 2 || std::isupper(word[0]) == 0 || !take(U"]")) {
    at_ = before;
    return false;
  }
  if (word == "Rule" || word == "Equal") {
    emit(Token::Kind::symbol, word == "Rule" ? "->" : "==");
  } else if (is_greek(name)) {
    finish_name(name, 0);
  } else {
    fail("the character " + here().quoted() + " is not read",
         "write a name of Latin or Greek letters");
  }
  return true;
}

void Scanner::scan_line_break() {
  // Skip extra spacing, as in \\[2mm].
  if (peek() == U'*' && is_among(peek(1), U" [\n")) ++at_;
  const std::size_t before = at_;
  skip_spaces();
  if (!take(U"[") || !take_length() || !take(U"]")) at_ = before;
  if (in_matrix_ || depth_ > 0) return emit(Token::Kind::symbol, in_matrix_ ? ";" : ",");
  emit(Token::Kind::line_end, "");
}

/// The `[(a)]` of a list, or of one of its items.
void Scanner::skip_label() {
  if (!take(U"[")) return;
  take_while([](char32_t c) { return c != U']' && c != U'\n' && c != 0; });
  if (!take(U"]")) fail("unbalanced bracket: this `[` is never closed");
}

/// The `[t]` and `{ll}` after \begin{…}, which would else be factors.
void Scanner::skip_options(const std::string& environment) {
  const std::string name = environment.substr(0, environment.find('*'));
  if (name == "itemize" || name == "enumerate") return skip_label();
  const std::size_t before = at_;
  skip_spaces();
  const bool has_option =
      take(U"[") && take_while([](char32_t c) { return is_among(c, U"tbclr "); }).size() < 4 &&
      take(U"]");
  if (!has_option) at_ = before;
  if (environments_without_argument.contains(name) || name.ends_with("matrix")) return;
  if (name.ends_with("array") || name.ends_with("at") || name == "tabular" || name == "numcases") {
    take_group();
  } else if (is_among(peek(), U"[{")) {
    fail("what follows this environment could be its argument or a factor", "remove an argument");
  }
}

void Scanner::scan_environment(bool begins) {
  const std::string name = scan_group();
  if (begins) skip_options(name);
  if (begins && ++environments_ > max_nesting)
    here().refuse(fmt::format("environments are nested past the limit of {} levels", max_nesting));
  if (!begins && environments_ > 0) --environments_;
  // An array is a matrix if it stands in brackets, and otherwise lines up equations.
  const auto before = std::find_if(tokens_.rbegin(), tokens_.rend(), [](const Token& token) {
    return token.kind != Token::Kind::line_end;
  });
  const bool in_brackets = before != tokens_.rend() && before->is_one_of("([");
  const std::u32string_view rest = std::u32string_view(source_.text).substr(at_);
  const bool is_matrix = begins ? (name.ends_with("matrix") || (name == "array" && in_brackets)) &&
                                      !is_among(U'=', rest.substr(0, rest.find(U"\\end")))
                                : in_matrix_;
  if (!is_matrix) return pass_edge_of_display();
  in_matrix_ = begins;
  emit(Token::Kind::symbol, begins ? "[" : "]");
}

void Scanner::scan_accented(const std::string& accent) {
  int primes = 0;
  std::string name = take_accented(accent, primes, 1);
  finish_name(std::move(name), primes);
}

/// Accents and fonts nest, as in \dot{\mathbf{m}}.
std::string Scanner::take_accented(const std::string& accent, int& primes, int depth) {
  constexpr int most_accents = 4;
  skip_spaces();
  const bool braced = take(U"{");
  take_while([](char32_t c) { return c == U' ' || c == U'~'; });
  std::string name = scan_greek();
  if (name.empty() && is_letter(peek())) {
    name = braced ? take_while(is_letter)
                  : std::string(1, static_cast<char>(simplified(source_.text[at_++])));
    const bool is_font =
        accent.starts_with("math") || accent == "operatorname" || text_commands.contains(accent);
    if (!is_font && name.size() > 1 && !is_greek(name))
      fail("`\\" + accent + "` must stand on one letter");
  } else if (name.empty() && depth < most_accents && take(U"\\")) {
    const std::string inner = take_while(is_letter);
    if (is_accent(inner)) name = take_accented(inner, primes, depth + 1);
  }
  if (name.empty()) fail("`\\" + accent + "` must stand on a name");
  // A calligraphic H is the Hamiltonian; any other calligraphic letter differs from the plain
  // one.
  if (accent_commands.contains(accent) && (accent != "mathcal" || name != "H"))
    name += accent_commands.at(accent);
  next_.is_bold |= vector_commands.contains(accent);
  primes += accent == "dot" ? 1 : (accent == "ddot" ? 2 : 0);
  if (braced) {
    extend_name(name, primes);
    skip_spaces();
    if (!take(U"}")) fail("`\\" + accent + "` must stand on a name");
  }
  return name;
}

}  // namespace kahan
