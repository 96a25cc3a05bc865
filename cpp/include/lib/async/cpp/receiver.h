// <lib/async/cpp/receiver.h>: receivers of packets, which must outlive those in flight.

#pragma once

#include <lib/async/cpp/internal/operation.h>
#include <lib/async/receiver.h>

namespace async {

class ReceiverBase : public internal::Operation<async_receiver_t> {
 public:
  zx_status_t QueuePacket(async_dispatcher_t* dispatcher, const zx_packet_user_t* data = nullptr) {
    return async_queue_packet(dispatcher, &raw_, data);
  }

 protected:
  using Operation::Operation;
};

class Receiver final : public internal::WithHandler<void(async_dispatcher_t*, Receiver*,
                                                         zx_status_t, const zx_packet_user_t*)>,
                       public ReceiverBase {
 public:
  explicit Receiver(Handler handler = nullptr)
      : WithHandler(std::move(handler)),
        ReceiverBase([](auto* dispatcher, auto* raw, auto status, auto* packet) {
          Receiver* const self = Owner<Receiver>(raw);
          self->handler_(dispatcher, self, status, packet);
        }) {}
};

template <class Class, void (Class::*Method)(async_dispatcher_t*, ReceiverBase*, zx_status_t,
                                             const zx_packet_user_t*)>
class ReceiverMethod final : public ReceiverBase {
 public:
  explicit ReceiverMethod(Class* instance)
      : ReceiverBase([](auto* dispatcher, auto* raw, auto status, auto* packet) {
          ReceiverMethod* const self = Owner<ReceiverMethod>(raw);
          (self->instance_->*Method)(dispatcher, self, status, packet);
        }),
        instance_(instance) {}

 private:
  Class* const instance_;
};

}  // namespace async
