#include "checker/syntax.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

namespace kahan::checker {

namespace {

constexpr int max_nesting = 1'000;
constexpr int max_exponent = 100'000;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_in_name(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
bool is_in_label(char c) { return is_in_name(c) || c == '.'; }

/// Removes and returns what comes before the separator, which goes too.
std::string_view cut(std::string_view& text, std::string_view separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), head.size() + separator.size()));
  return head;
}

class Parser {
  using Kind = FormulaTree::Kind;

 public:
  explicit Parser(std::string_view text) : rest_(text) {}

  FormulaTree whole() {
    FormulaTree formula = sum(0);
    expect(rest_.empty());
    return formula;
  }

 private:
  void expect(bool found) const {
    if (!found)
      throw Invalid("a formula is malformed at `" + std::string(rest_.substr(0, 20)) + "`");
  }

  bool take(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  std::string_view take_all(bool (*belongs)(char)) {
    const std::string_view run =
        rest_.substr(0, std::ranges::find_if_not(rest_, belongs) - rest_.begin());
    expect(!run.empty() && take(run));
    return run;
  }

  static FormulaTree simplest(FormulaTree list) {
    const bool is_bare = list.operands.size() == 1 && !list.operands[0].inverted;
    return is_bare ? std::move(list.operands[0]) : std::move(list);
  }

  FormulaTree sum(int depth) {
    require(depth < max_nesting, "a formula is nested too deeply");
    FormulaTree list{Kind::sum};
    bool minus = take("-");
    do {
      list.operands.push_back(product(depth));
      list.operands.back().inverted = minus;
      minus = take(" - ");
    } while (minus || take(" + "));
    return simplest(std::move(list));
  }

  FormulaTree product(int depth) {
    FormulaTree list{Kind::product};
    bool over = false;
    do {
      list.operands.push_back(power(depth));
      list.operands.back().inverted = over;
      over = take("/");
    } while (over || take("*"));
    return simplest(std::move(list));
  }

  FormulaTree power(int depth) {
    if (take("(-1)^(1/2)")) return {Kind::root, "-1"};
    FormulaTree base = atom(depth);
    if (base.kind == Kind::number && take("^(1/2)")) return {Kind::root, base.text};
    if (!take("^")) return base;
    const std::string_view digits = take_all(is_digit);
    FormulaTree raised{Kind::power};
    std::from_chars(digits.data(), digits.data() + digits.size(), raised.count);
    require(raised.count > 0 && raised.count <= max_exponent, "an exponent is out of range");
    raised.operands.push_back(std::move(base));
    return raised;
  }

  FormulaTree atom(int depth) {
    if (take("diff(")) {
      FormulaTree derivative{Kind::derivative};
      derivative.operands.push_back(sum(depth + 1));
      expect(take(", "));
      derivative.text = take_all(is_in_name);
      expect(take(")"));
      return derivative;
    }
    if (take("$")) return {Kind::abbreviation, take_all(is_digit)};
    const bool is_next = take("next(");
    if (is_next || take("(")) {
      FormulaTree next{Kind::next};
      next.operands.push_back(sum(depth + 1));
      expect(take(")"));
      return is_next ? std::move(next) : std::move(next.operands[0]);
    }
    if (take("@")) return {Kind::word, take_all(is_letter)};
    if (!rest_.empty() && is_digit(rest_[0])) return {Kind::number, take_all(is_digit)};
    FormulaTree leaf = take("#") ? FormulaTree{Kind::placeholder, take_all(is_in_label)}
                                 : FormulaTree{Kind::name, take_all(is_in_name)};
    while (take("'")) ++leaf.count;
    return leaf;
  }

  std::string_view rest_;
};

}  // namespace

std::vector<Statement> statements_of(std::string_view certificate) {
  const std::string_view first = cut(certificate, "\n");
  if (first != "kahan certificate 1" && first != "kahan certificate 2" &&
      first != "kahan certificate 3") {
    throw Invalid(first.starts_with("kahan certificate ")
                      ? "its format is not version 1, 2 or 3; a later kahan may read it"
                      : "it does not start with `kahan certificate` and a version",
                  1);
  }
  std::vector<Statement> statements;
  int line = 1;
  while (!certificate.empty()) {
    Statement statement{++line, {}, cut(certificate, "\n")};
    const bool is_hint = statement.text.starts_with("  ");
    const bool is_text =
        std::ranges::none_of(statement.text, [](unsigned char c) { return c < ' ' || c > '~'; });
    std::string_view head = cut(statement.text, ": ").substr(is_hint ? 2 : 0);
    while (!head.empty()) statement.words.push_back(cut(head, " "));
    if (!is_text || statement.words.empty() || (is_hint && statements.empty()))
      throw Invalid("a line is malformed", line);
    if (statement.is("end", 2) && certificate.empty()) return statements;
    (is_hint ? statements.back().hints : statements).push_back(std::move(statement));
  }
  throw Invalid("it is cut short: the last line is not `end CHECKSUM`", line);
}

bool has_two_sides(std::string_view text) { return text.find(" = ") != std::string_view::npos; }

std::pair<std::string_view, std::string_view> sides_of(std::string_view equation) {
  const std::string_view left = cut(equation, " = ");
  return {left, equation};
}

bool is_name(std::string_view text) {
  return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, is_in_name);
}

std::pair<std::string_view, std::string_view> degrees_in(std::string_view text) {
  const std::string_view above = cut(text, "/");
  for (const std::string_view count : {above, text}) {
    require(!count.empty() && count.size() < 10 && std::ranges::all_of(count, is_digit) &&
                (count == "0" || count[0] != '0'),
            "degrees are written as in 3/2");
  }
  return {above, text};
}

FormulaTree parse(std::string_view text) { return Parser(text).whole(); }

}  // namespace kahan::checker
