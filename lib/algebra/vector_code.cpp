#include "algebra/vector_code.hpp"

#include <algorithm>
#include <array>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace kahan {

void combine_portably(std::span<const Multiple> multiples, const std::int32_t* digits,
                      std::span<std::int64_t> sums) {
  constexpr std::size_t lanes = 8;
  for (std::size_t j = 0; j < sums.size(); j += lanes) {
    std::array<std::int64_t, lanes> sum{};
    for (const auto [factor, offset] : multiples) {
      const std::int32_t* source = digits + offset + j;
#pragma GCC unroll 8
      for (std::size_t k = 0; k < lanes; ++k) sum[k] += std::int64_t{factor} * source[k];
    }
    std::ranges::copy(sum, &sums[j]);
  }
}

#ifdef __x86_64__

namespace {

[[gnu::target("avx2")]] void combine_with_avx2(std::span<const Multiple> multiples,
                                               const std::int32_t* digits,
                                               std::span<std::int64_t> sums) {
  constexpr std::size_t registers = digits_at_once / 4;
  for (std::size_t j = 0; j < sums.size(); j += digits_at_once) {
    __m256i sum[registers] = {};
    for (const auto [factor, offset] : multiples) {
      const __m256i factors = _mm256_set1_epi32(factor);
      const auto* source = reinterpret_cast<const __m128i*>(digits + offset + j);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < registers; ++k)
        sum[k] += _mm256_mul_epi32(factors, _mm256_cvtepi32_epi64(_mm_loadu_si128(source + k)));
    }
#pragma GCC unroll 8
    for (std::size_t k = 0; k < registers; ++k)
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(&sums[j + 4 * k]), sum[k]);
  }
}

}  // namespace

#endif

void combine(std::span<const Multiple> multiples, const std::int32_t* digits,
             std::span<std::int64_t> sums) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return combine_with_avx2(multiples, digits, sums);
#endif
  combine_portably(multiples, digits, sums);
}

}  // namespace kahan
