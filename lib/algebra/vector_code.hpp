#pragma once
// The innermost loop of dense products, in the widest instructions that the processor has.

#include <cstddef>
#include <cstdint>
#include <span>

namespace kahan {

/// A factor, and where the digits that it multiplies start.
struct Multiple {
  std::int32_t factor;
  std::int32_t offset;
};

constexpr std::size_t digits_at_once = 32;

/// Sets each sums[j] to Σ factor · digits[offset + j], which must not overflow at any point.
/// There are a multiple of `digits_at_once` sums.
using Combination = void(std::span<const Multiple> multiples, const std::int32_t* digits,
                         std::span<std::int64_t> sums);

/// In plain C++, which compilers vectorise with what every processor of an architecture has.
Combination combine_portably;
/// The fastest version for the processor that is running.
Combination combine;

}  // namespace kahan
