#include "reader/text/dialect.hpp"

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "text/names.hpp"

namespace kahan {

std::optional<Dialect> dialect_named(std::string_view name) {
  static const std::map<std::string, Dialect> names{{"kahan", Dialect::plain},
                                                    {"plain", Dialect::plain},
                                                    {"latex", Dialect::latex},
                                                    {"maple", Dialect::maple},
                                                    {"mathematica", Dialect::mathematica},
                                                    {"modelingtoolkit", Dialect::modeling_toolkit},
                                                    {"mtk", Dialect::modeling_toolkit},
                                                    {"julia", Dialect::modeling_toolkit},
                                                    {"xppaut", Dialect::xppaut},
                                                    {"xpp", Dialect::xppaut}};
  const auto found = names.find(lower_case(name));
  return found == names.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace kahan
