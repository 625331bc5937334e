#include "orbit_options.hpp"

#include <cctype>
#include <iostream>
#include <optional>
#include <string>

#include <fmt/format.h>
#include <ginac/operators.h>

#include "output/text.hpp"
#include "reader/arguments.hpp"
#include "supervisor.hpp"
#include "system/vocabulary.hpp"
#include "text/names.hpp"

namespace kahan::app {

void SchemeOptions::add_to(Command& command, const std::string& more_help_for_a) {
  command.text("--a", "VALUE", a,
               "The Runge-Kutta method: -1/2 Kahan (default), 0 midpoint, 1/6 Simpson, 1/2 "
               "trapezoidal" +
                   more_help_for_a);
  command.text("--compose", "FRACTIONS", composition,
               "Substeps, as fractions of the step (1/3,2/3), or of order 4: triple-jump, suzuki5");
}

exvector SchemeOptions::fractions(const SystemFile& file) const {
  if (!composition) return {1};
  if (const auto named = named_composition(lower_case(*composition))) return *named;
  const bool is_word = composition->find_first_of(",/(") == std::string::npos &&
                       std::isalpha(static_cast<unsigned char>((*composition)[0])) != 0;
  if (is_word) {
    usage_error("--compose: unknown composition `" + *composition +
                "`; give `triple-jump` (the paper's three stages), `suzuki5`, or fractions such as "
                "1/3,2/3");
  }
  return Argument(file, "--compose", *composition).numbers();
}

Scheme SchemeOptions::read(const SystemFile& file) const {
  Scheme scheme{.fractions = fractions(file)};
  if (!a) return scheme;
  const exvector values = Argument(file, "--a", *a).numbers();
  if (values.size() != 1) usage_error("--a takes one number here; write decimals with a point");
  scheme.a = values[0];
  return scheme;
}

exvector read_start(const SystemFile& file, const std::optional<std::string>& from) {
  if (from) return Argument(file, "--from", *from).point();
  const std::string fix = "add --from, with a value for each variable";
  if (file.initial_values.empty()) usage_error("an orbit needs a start: " + fix);
  exvector start;
  for (const ex& x : file.system.variables) {
    const auto given = file.initial_values.find(x);
    if (given == file.initial_values.end() || !symbols_in(given->second).empty() ||
        vocabulary::occurs_in(given->second)) {
      usage_error(
          fmt::format("an orbit needs a start, but the file gives no number for `{0}`: write "
                      "`{0}(0) = 1`, or {1}",
                      name_of(x), fix));
    }
    start.push_back(given->second);
  }
  return start;
}

long read_count(const SystemFile& file, const std::string& option,
                const std::optional<std::string>& text, long least, long otherwise) {
  constexpr long most = 1'000'000'000'000'000;
  if (!text) return otherwise;
  const ex value = Argument(file, option, *text).formula();
  if (value.info(GiNaC::info_flags::integer)) {
    const auto& count = GiNaC::ex_to<GiNaC::numeric>(value);
    if (count >= least && count <= most) return count.to_long();
  }
  usage_error(
      fmt::format("{} takes a whole number from {} to 10^15, not `{}`", option, least, *text));
}

void echo_guesses(const SystemFile& file) {
  if (!file.variables_inferred && file.skipped_lines.empty() &&
      !(file.structure_inferred && file.system.dimension() > 2))
    return;
  hide_progress();
  write_system_text(std::cerr, file, std::nullopt);
}

}  // namespace kahan::app
