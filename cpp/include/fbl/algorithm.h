// <fbl/algorithm.h>: rounding of unsigned numbers.

#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <type_traits>

namespace fbl {

template <std::unsigned_integral T>
constexpr bool is_pow2(T value) {
  return std::has_single_bit(value);
}

template <std::unsigned_integral T>
constexpr T roundup_pow2(T value) {
  return std::bit_ceil(value);
}

template <std::unsigned_integral T, std::unsigned_integral U,
          typename Wider = std::conditional_t<(sizeof(U) > sizeof(T)), U, T>>
constexpr Wider round_down(T value, U multiple) {
  return static_cast<Wider>(value - value % multiple);
}

template <std::unsigned_integral T, std::unsigned_integral U,
          typename Wider = std::conditional_t<(sizeof(U) > sizeof(T)), U, T>>
constexpr Wider round_up(T value, U multiple) {
  return static_cast<Wider>(round_down(value, multiple) + (value % multiple ? multiple : 0));
}

}  // namespace fbl
