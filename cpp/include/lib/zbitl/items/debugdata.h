// <lib/zbitl/items/debugdata.h>: the parts of a ZBI_TYPE_DEBUGDATA payload.

#pragma once

#include <lib/fit/result.h>
#include <lib/zbi-format/internal/debugdata.h>

#include <cstring>
#include <span>
#include <string_view>

namespace zbitl {

class Debugdata {
 public:
  // The accessors point into `payload`.
  fit::result<std::string_view> Init(std::span<const std::byte> payload) {
    zbi_debugdata_t sizes;
    if (payload.size() < sizeof(sizes)) {
      return fit::error("the debugdata item has no trailer");
    }
    const size_t room = payload.size() - sizeof(sizes);
    memcpy(&sizes, payload.data() + room, sizeof(sizes));
    if (uint64_t{sizes.content_size} + sizes.sink_name_size + sizes.vmo_name_size + sizes.log_size >
        room) {
      return fit::error("the debugdata item is smaller than its parts");
    }
    start_ = payload.data();
    sizes_ = sizes;
    return fit::ok();
  }

  std::span<const std::byte> contents() const { return mutable_contents(); }
  std::span<std::byte> mutable_contents() const {
    return {const_cast<std::byte*>(start_), sizes_.content_size};
  }
  std::string_view sink_name() const { return After(contents(), sizes_.sink_name_size); }
  std::string_view vmo_name() const { return After(sink_name(), sizes_.vmo_name_size); }
  std::string_view log() const { return After(vmo_name(), sizes_.log_size); }

 private:
  template <typename Part>
  static std::string_view After(Part part, size_t size) {
    return {reinterpret_cast<const char*>(part.data() + part.size()), size};
  }

  const std::byte* start_ = nullptr;
  zbi_debugdata_t sizes_ = {};
};

}  // namespace zbitl
