// Buffers that a caller provides for messages, as in `client.buffer(span)->Method()`.

#pragma once

#include <lib/fidl/cpp/wire/arena.h>
#include <lib/fidl/cpp/wire/internal/transport.h>
#include <zircon/fidl.h>

#include <cstdint>

namespace fidl {

struct BufferSpan {
  BufferSpan() = default;
  BufferSpan(uint8_t* data, uint32_t capacity) : data(data), capacity(capacity) {}

  uint8_t* data = nullptr;
  uint32_t capacity = 0;
};

// The room that Fuchsia's bindings need for each use. Here only a synchronous response is kept in
// the caller's buffer; other messages are encoded on the stack.
template <typename Method>
constexpr uint32_t SyncClientMethodBufferSizeInChannel() {
  return Method::kMethod_.request_capacity + Method::kMethod_.response_capacity;
}
template <typename Method>
constexpr uint32_t AsyncClientMethodBufferSizeInChannel() {
  return Method::kMethod_.request_capacity;
}
template <typename Method>
constexpr uint32_t ServerReplyBufferSizeInChannel() {
  return Method::kMethod_.response_capacity;
}
template <typename Method>
constexpr uint32_t EventReplyBufferSizeInChannel() {
  return Method::kMethod_.request_capacity;
}

namespace internal {

// Room for a message, which is in the object if it is small and on the heap if not.
template <uint32_t Size, bool = (Size <= 512)>
class MessageBuffer {
 public:
  MessageBuffer() {}  // Leaves the bytes as they are, even for `MessageBuffer{}`.
  MessageBuffer(const MessageBuffer&) = delete;
  MessageBuffer& operator=(const MessageBuffer&) = delete;

  BufferSpan view() { return {bytes_, Size}; }

 private:
  FIDL_ALIGNDECL uint8_t bytes_[Size];
};

template <uint32_t Size>
class MessageBuffer<Size, false> {
 public:
  MessageBuffer() = default;
  MessageBuffer(const MessageBuffer&) = delete;
  MessageBuffer& operator=(const MessageBuffer&) = delete;
  ~MessageBuffer() { delete[] bytes_; }

  BufferSpan view() { return {bytes_, Size}; }

 private:
  uint8_t* const bytes_ = new uint8_t[Size];
};

// Hands out the room of an arena, or that of a span from front to back.
class BufferSource {
 public:
  explicit BufferSource(AnyArena& arena) : arena_(&arena) {}
  explicit BufferSource(BufferSpan span) : span_(span) {}

  // Null if there is too little left.
  BufferSpan Take(uint32_t size);

 private:
  AnyArena* arena_ = nullptr;
  BufferSpan span_;
};

}  // namespace internal

template <typename Method>
using SyncClientBuffer = internal::MessageBuffer<SyncClientMethodBufferSizeInChannel<Method>()>;
template <typename Method>
using AsyncClientBuffer = internal::MessageBuffer<AsyncClientMethodBufferSizeInChannel<Method>()>;
template <typename Method>
using ServerBuffer = internal::MessageBuffer<ServerReplyBufferSizeInChannel<Method>()>;
template <typename Method>
using EventBuffer = internal::MessageBuffer<EventReplyBufferSizeInChannel<Method>()>;

}  // namespace fidl
