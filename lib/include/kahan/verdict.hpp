#pragma once

namespace kahan {

/// What became of a claim. With symbolic parameters it is about their generic values.
enum class Verdict {
  proved,     ///< an exact polynomial identity was checked in full
  refuted,    ///< there is a witness
  probable,   ///< it holds at random points, and its proof passed a limit
  undecided,  ///< a limit was hit before even that
};

}  // namespace kahan
