// <lib/stdcompat/bit.h>: <bit> under the names of the standards that added to it.

#pragma once

#include <bit>
#include <concepts>

namespace cpp20 {
using std::bit_cast;
using std::bit_ceil;
using std::bit_floor;
using std::bit_width;
using std::countl_one;
using std::countl_zero;
using std::countr_one;
using std::countr_zero;
using std::endian;
using std::has_single_bit;
using std::popcount;
using std::rotl;
using std::rotr;
}  // namespace cpp20

namespace cpp23 {

template <std::integral T>
constexpr T byteswap(T value) {
  T swapped = 0;
  for (unsigned i = 0; i < sizeof(T); i++) {
    swapped = static_cast<T>(swapped << 8 | ((value >> 8 * i) & 0xff));
  }
  return swapped;
}

}  // namespace cpp23
