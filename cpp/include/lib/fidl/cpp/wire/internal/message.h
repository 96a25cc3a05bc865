// Sending and receiving single messages.

#pragma once

#include <lib/fidl/cpp/wire/internal/transport.h>
#include <lib/fidl/cpp/wire/message_storage.h>
#include <lib/fidl/cpp/wire/status.h>
#include <zircon/fidl.h>

namespace fidl::internal {

// A message that has been read. It closes whichever of its handles nobody has taken.
class IncomingMessage {
 public:
  // It will be read into `buffer`.
  explicit IncomingMessage(BufferSpan buffer) : buffer_(buffer) {}
  IncomingMessage(const IncomingMessage&) = delete;
  IncomingMessage& operator=(const IncomingMessage&) = delete;
  ~IncomingMessage() { CloseUndecodedHandles(); }

  // Each of these also checks the header.
  Status Read(zx_handle_t channel);
  Status Call(zx_handle_t channel, const Method& method, void* request);

  const fidl_message_header_t& header() const {
    return *reinterpret_cast<const fidl_message_header_t*>(buffer_.data);
  }
  uint64_t ordinal() const { return header().ordinal; }
  void* body() const { return buffer_.data + sizeof(fidl_message_header_t); }

  // Makes the body an object of `type`, or checks that there is no body.
  Status Decode(const Type* type);
  HandleOwner TakeHandles() { return std::move(decoded_handles_); }

  // Discards a message that the protocol does not have. Fails unless the protocol tolerates it.
  Status DiscardUnknown(Openness openness);

  // What this message, an epitaph, says.
  Status DecodeEpitaph();

 private:
  Status CheckHeader() const;
  void CloseUndecodedHandles();

  const BufferSpan buffer_;
  uint32_t size_ = 0;
  uint32_t handle_count_ = 0;
  HandleOwner decoded_handles_;
  zx_handle_info_t handles_[ZX_CHANNEL_MAX_MSG_HANDLES];
};

// A decoded response, or why there is none.
struct Response {
  Response(const Status& failure) : status(failure) {}
  // Decodes `message` as the response to `method`.
  Response(const Method& method, IncomingMessage& message);

  Status status;
  // The success, or else the method's own error.
  void* payload = nullptr;
  bool is_error = false;
  HandleOwner handles;
};

// Encodes and writes a message. The handles in `body` are moved out of it.
OneWayStatus Write(zx_handle_t channel, const Method& method, zx_txid_t txid, const Type* type,
                   void* body);

// Makes a two-way call and waits. The response lies in `buffer`.
Response Call(zx_handle_t channel, const Method& method, void* request, BufferSpan buffer);

// Hands an event to the handler, which has the type that the function was made for and may be null.
using EventDispatch = Status (*)(void* handler, IncomingMessage& event);

// Waits for one event and dispatches it.
Status HandleOneEvent(zx_handle_t channel, EventDispatch dispatch, void* handler);

}  // namespace fidl::internal
