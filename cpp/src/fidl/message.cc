#include <lib/fidl/cpp/wire/envelope.h>
#include <lib/fidl/cpp/wire/internal/message.h>
#include <lib/fidl/epitaph.h>
#include <lib/fidl/txn_header.h>
#include <zircon/syscalls.h>

#include "codec.h"

namespace fidl::internal {
namespace {

constexpr size_t kHeaderSize = sizeof(fidl_message_header_t);

// A message of any size, on the stack: sending never allocates, and touches only what it fills.
struct OutgoingMessage {
  Status Fill(const Method& method, zx_txid_t txid, const Type* type, void* body) {
    const uint8_t flags =
        method.is_flexible ? FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_FLEXIBLE_METHOD : 0;
    fidl_message_header_t header;
    fidl_init_txn_header(&header, txid, method.ordinal, flags);
    Store(bytes, header);
    return type ? Encode(*type, body, std::span(bytes).subspan(kHeaderSize), handles, &used)
                : Status::Ok();
  }
  uint32_t size() const { return static_cast<uint32_t>(kHeaderSize + used.bytes); }

  Encoded used;
  zx_handle_disposition_t handles[ZX_CHANNEL_MAX_MSG_HANDLES];
  FIDL_ALIGNDECL uint8_t bytes[ZX_CHANNEL_MAX_MSG_BYTES];
};

}  // namespace

OneWayStatus Write(zx_handle_t channel, const Method& method, zx_txid_t txid, const Type* type,
                   void* body) {
  OutgoingMessage message;
  if (const Status status = message.Fill(method, txid, type, body); !status.ok()) {
    return OneWayStatus(status);
  }
  const zx_status_t status = zx_channel_write_etc(channel, 0, message.bytes, message.size(),
                                                  message.handles, message.used.handles);
  return OneWayStatus(status == ZX_OK ? Status::Ok() : Status::TransportError(status));
}

Status IncomingMessage::Read(zx_handle_t channel) {
  uint32_t handle_count;
  const zx_status_t status =
      zx_channel_read_etc(channel, 0, buffer_.data, handles_, buffer_.capacity, std::size(handles_),
                          &size_, &handle_count);
  if (status != ZX_OK) {
    return Status::TransportError(status);
  }
  handle_count_ = handle_count;
  return CheckHeader();
}

Status IncomingMessage::Call(zx_handle_t channel, const Method& method, void* request) {
  OutgoingMessage message;
  if (const Status status = message.Fill(method, 0, method.request, request); !status.ok()) {
    return status;
  }
  zx_channel_call_etc_args_t args = {
      .wr_bytes = message.bytes,
      .wr_handles = message.handles,
      .rd_bytes = buffer_.data,
      .rd_handles = handles_,
      .wr_num_bytes = message.size(),
      .wr_num_handles = message.used.handles,
      .rd_num_bytes = buffer_.capacity,
      .rd_num_handles = ZX_CHANNEL_MAX_MSG_HANDLES,
  };
  uint32_t handle_count;
  const zx_status_t status =
      zx_channel_call_etc(channel, 0, ZX_TIME_INFINITE, &args, &size_, &handle_count);
  if (status != ZX_OK) {
    return Status::TransportError(status);
  }
  handle_count_ = handle_count;
  return CheckHeader();
}

Status IncomingMessage::CheckHeader() const {
  if (size_ < kHeaderSize) {
    return Status::UnexpectedMessage(ZX_ERR_INVALID_ARGS, "invalid header");
  }
  if (const zx_status_t status = fidl_validate_txn_header(&header()); status != ZX_OK) {
    return Status::UnexpectedMessage(status, "invalid header");
  }
  if (ordinal() == kFidlOrdinalEpitaph && header().txid != 0) {
    return Status::UnexpectedMessage(ZX_ERR_INVALID_ARGS, "invalid header");
  }
  if (!(header().at_rest_flags[0] & FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2)) {
    return Status::DecodeError(ZX_ERR_INVALID_ARGS, "the message is not in wire format 2");
  }
  return Status::Ok();
}

Status IncomingMessage::Decode(const Type* type) {
  const std::span bytes(static_cast<uint8_t*>(body()), size_ - kHeaderSize);
  const Status status =
      internal::Decode(type ? *type : kPlain<0>, bytes, {handles_, handle_count_});
  if (status.ok() && std::exchange(handle_count_, 0) > 0) {
    decoded_handles_ = HandleOwner(type, body());
  }
  return status;
}

Status IncomingMessage::DiscardUnknown(Openness openness) {
  CloseUndecodedHandles();
  const bool is_flexible =
      header().dynamic_flags & FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_FLEXIBLE_METHOD;
  const Openness needed = header().txid == 0 ? Openness::kAjar : Openness::kOpen;
  return is_flexible && openness >= needed ? Status::Ok() : Status::UnknownOrdinal();
}

Status IncomingMessage::DecodeEpitaph() {
  const Status status = Decode(&kPlain<sizeof(zx_status_t)>);
  return status.ok() ? Status::PeerClosedWhileReading(Load<zx_status_t>(body())) : status;
}

void IncomingMessage::CloseUndecodedHandles() {
  while (handle_count_ > 0) {
    zx_handle_close(handles_[--handle_count_].handle);
  }
}

Response::Response(const Method& method, IncomingMessage& message)
    : status(message.ordinal() == method.ordinal ? message.Decode(method.response)
                                                 : Status::UnknownOrdinal()),
      payload(message.body()),
      handles(message.TakeHandles()) {
  if (!status.ok() || !method.has_result) {
    return;
  }
  constexpr uint64_t kFailure = 2, kFrameworkError = 3;
  const auto variant = Load<uint64_t>(payload);
  payload = static_cast<Envelope*>(payload)[1].address();
  is_error = variant == kFailure;
  if (variant == kFrameworkError) {
    const bool is_known = Load<int32_t>(payload) == FIDL_FRAMEWORK_ERR_UNKNOWN_METHOD;
    status = is_known ? Status::UnknownMethod()
                      : Status::DecodeError(ZX_ERR_INVALID_ARGS, "the framework error is unknown");
  }
}

Response Call(zx_handle_t channel, const Method& method, void* request, BufferSpan buffer) {
  if (!buffer.data) {
    return Status::EncodeError(ZX_ERR_BUFFER_TOO_SMALL, "the caller's buffer is too small");
  }
  if (reinterpret_cast<uintptr_t>(buffer.data) % FIDL_ALIGNMENT != 0) {
    return Status::EncodeError(ZX_ERR_INVALID_ARGS, "the caller's buffer is not aligned to 8");
  }
  IncomingMessage message(buffer);
  const Status status = message.Call(channel, method, request);
  return status.ok() ? Response(method, message) : Response(status);
}

Status HandleOneEvent(zx_handle_t channel, EventDispatch dispatch, void* handler) {
  const zx_status_t waited = zx_object_wait_one(
      channel, ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED, ZX_TIME_INFINITE, nullptr);
  if (waited != ZX_OK) {
    return Status::TransportError(waited, "waiting for an event failed");
  }
  FIDL_ALIGNDECL uint8_t bytes[ZX_CHANNEL_MAX_MSG_BYTES];
  IncomingMessage message({bytes, sizeof(bytes)});
  if (const Status status = message.Read(channel); !status.ok()) {
    return status;
  }
  if (message.header().txid != 0) {
    return Status::UnexpectedMessage(ZX_ERR_NOT_FOUND, "unknown txid");
  }
  return message.ordinal() == kFidlOrdinalEpitaph ? message.DecodeEpitaph()
                                                  : dispatch(handler, message);
}

}  // namespace fidl::internal

zx_status_t fidl_epitaph_write(zx_handle_t channel, zx_status_t error) {
  using namespace fidl::internal;
  Method epitaph = {};
  epitaph.ordinal = kFidlOrdinalEpitaph;
  return Write(channel, epitaph, 0, &kPlain<sizeof(error)>, &error).status();
}
