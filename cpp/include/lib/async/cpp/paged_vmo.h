// <lib/async/cpp/paged_vmo.h>: page request handlers that detach their VMO when destroyed.

#pragma once

#include <lib/async/cpp/internal/operation.h>
#include <lib/async/paged_vmo.h>
#include <lib/zx/pager.h>
#include <lib/zx/vmo.h>

namespace async {

class PagedVmoBase : public internal::Operation<async_paged_vmo_t> {
 public:
  bool is_bound() const { return dispatcher_ != nullptr; }

  zx_status_t CreateVmo(async_dispatcher_t* dispatcher, zx::unowned_pager pager, uint32_t options,
                        uint64_t size, zx::vmo* result) {
    const zx_status_t status = Start(async_create_paged_vmo, dispatcher, options, pager->get(),
                                     size, result->reset_and_get_address());
    if (status == ZX_OK) {
      raw_.pager = pager->get();
      raw_.vmo = result->get();
    }
    return status;
  }
  zx_status_t Detach() { return Stop(async_detach_paged_vmo); }

 protected:
  using Operation::Operation;
  ~PagedVmoBase() { Detach(); }
};

class PagedVmo final
    : public internal::WithHandler<void(async_dispatcher_t*, PagedVmo*, zx_status_t,
                                        const zx_packet_page_request_t*)>,
      public PagedVmoBase {
 public:
  explicit PagedVmo(Handler handler = nullptr)
      : WithHandler(std::move(handler)),
        PagedVmoBase([](auto* dispatcher, auto* raw, auto status, auto* packet) {
          PagedVmo* const self = status == ZX_OK ? Owner<PagedVmo>(raw) : Dispatch<PagedVmo>(raw);
          self->handler_(dispatcher, self, status, packet);
        }) {}
};

template <class Class, void (Class::*Method)(async_dispatcher_t*, PagedVmoBase*, zx_status_t,
                                             const zx_packet_page_request_t*)>
class PagedVmoMethod final : public PagedVmoBase {
 public:
  explicit PagedVmoMethod(Class* instance)
      : PagedVmoBase([](auto* dispatcher, auto* raw, auto status, auto* packet) {
          PagedVmoMethod* const self =
              status == ZX_OK ? Owner<PagedVmoMethod>(raw) : Dispatch<PagedVmoMethod>(raw);
          (self->instance_->*Method)(dispatcher, self, status, packet);
        }),
        instance_(instance) {}

 private:
  Class* const instance_;
};

}  // namespace async
