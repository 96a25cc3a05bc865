// What the markers of protocols and services are made of.

#pragma once

#include <lib/fidl/cpp/wire/internal/coding.h>
#include <lib/fidl/cpp/wire/unknown_interactions.h>
#include <lib/zx/channel.h>

#include <type_traits>

namespace fidl {

template <typename Protocol>
class ClientEnd;
template <typename Protocol>
class ServerEnd;

template <typename T>
    struct IsProtocol : std::bool_constant < requires {
  T::kOpenness;
} > {};
template <typename T>
    struct IsService : std::bool_constant < requires {
  T::kIsService;
} > {};
template <typename T>
    struct IsServiceMember : std::bool_constant < requires {
  T::kIsServiceMember;
} > {};

template <typename T>
inline constexpr bool IsProtocolV = IsProtocol<T>::value;
template <typename T>
inline constexpr bool IsServiceV = IsService<T>::value;
template <typename T>
inline constexpr bool IsServiceMemberV = IsServiceMember<T>::value;

namespace internal {

// Channels are the only transport.
struct ChannelTransport {
  using OwnedType = zx::channel;
  using UnownedType = zx::unowned_channel;
};
using AnyTransport = zx::channel;

template <typename Protocol>
using ClientEndType = ClientEnd<Protocol>;
template <typename Protocol>
using ServerEndType = ServerEnd<Protocol>;

// What the runtime needs to know of a method or an event.
struct Method {
  uint64_t ordinal;
  bool is_flexible;
  bool is_two_way;
  // Whether the response is a union of a success and errors.
  bool has_result;
  // Null for a message without a body. An event's body is its `request`.
  const Type* request;
  const Type* response;
  // The most bytes that each message can have.
  uint32_t request_capacity;
  uint32_t response_capacity;
};

}  // namespace internal
}  // namespace fidl
