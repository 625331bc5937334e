#pragma once
// LaTeX for amsmath.

#include <iosfwd>

#include "proof/verify.hpp"

namespace kahan {

/// A name in math mode, with at most one subscript group: `\alpha_{1}`, `x_{a,b}`.
std::string latex_name(const std::string& name);

/// A short formula on one line, in math mode.
std::string latex(const Quotient& quotient);

/// Aligned equations, each with its left side given in math mode.
void write_equations_latex(std::ostream& out,
                           const std::vector<std::pair<std::string, Quotient>>& equations);

void write_formulas_latex(std::ostream& out, const System& system, const Formulas& formulas);
void write_degrees_latex(std::ostream& out, const std::vector<DegreeRow>& rows);

}  // namespace kahan
