#include <lib/fidl/cpp/wire/internal/persistence.h>

#include <algorithm>

#include "codec.h"

namespace fidl::internal {
namespace {

// A zero, the magic number, two bytes of flags and four that are reserved.
constexpr uint8_t kMetadata[8] = {0, kFidlWireFormatMagicNumberInitial,
                                  FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2};

}  // namespace

Status Persist(const Type& type, const void* value, std::vector<uint8_t>* bytes) {
  bytes->assign(std::begin(kMetadata), std::end(kMetadata));
  Encoded used;
  Status status;
  // Without handles, encoding leaves the value as it is, and so can be tried again.
  size_t room = 512;
  do {
    bytes->resize(sizeof(kMetadata) + room);
    status = Encode(type, const_cast<void*>(value), std::span(*bytes).last(room), {}, &used);
    room *= 4;
  } while (status.status() == ZX_ERR_BUFFER_TOO_SMALL && room <= FIDL_MAX_SIZE);
  bytes->resize(sizeof(kMetadata) + used.bytes);
  return status;
}

Status Unpersist(const Type& type, std::span<uint8_t> bytes, void** value) {
  if (bytes.size() < sizeof(kMetadata) || bytes[0] != 0 || bytes[1] != kMetadata[1] ||
      !(bytes[2] & kMetadata[2]) || Load<uint32_t>(&bytes[4]) != 0) {
    return Status::DecodeError(ZX_ERR_INVALID_ARGS, "the data is not in wire format 2");
  }
  *value = bytes.data() + sizeof(kMetadata);
  return Decode(type, bytes.subspan(sizeof(kMetadata)), {});
}

}  // namespace fidl::internal
