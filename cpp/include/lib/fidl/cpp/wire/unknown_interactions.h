// What a protocol that is not closed learns of a flexible method or event that it lacks.

#pragma once

#include <cstdint>

namespace fidl {
namespace internal {

enum class Openness { kClosed, kAjar, kOpen };

}  // namespace internal

enum class UnknownMethodType { kOneWay, kTwoWay };

template <typename Protocol>
struct UnknownMethodMetadata {
  uint64_t method_ordinal;
  UnknownMethodType unknown_method_type;
};

template <typename Protocol>
struct UnknownEventMetadata {
  uint64_t event_ordinal;
};

}  // namespace fidl
