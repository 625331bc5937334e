#pragma once
// The languages that a text can be in.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace kahan {

/// `plain` is our own syntax, in which single lines may be LaTeX. Those after `latex` are programs.
enum class Dialect : std::uint8_t { plain, latex, maple, mathematica, modeling_toolkit, xppaut };

constexpr bool is_program(Dialect dialect) { return dialect > Dialect::latex; }

/// As its users write it.
constexpr std::string_view name_of(Dialect dialect) {
  constexpr std::array names{"kahan", "LaTeX", "Maple", "Mathematica", "ModelingToolkit", "XPPAUT"};
  return names.at(static_cast<std::size_t>(dialect));
}

/// In any letter case, or by a short name such as `julia`.
std::optional<Dialect> dialect_named(std::string_view name);

}  // namespace kahan
