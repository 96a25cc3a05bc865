#include <lib/async-testing/dispatcher_stub.h>

namespace async {
namespace {

DispatcherStub& Stub(async_dispatcher_t* dispatcher) {
  return *static_cast<DispatcherStub*>(dispatcher);
}

template <auto Method, typename... Args>
zx_status_t Virtual(async_dispatcher_t* dispatcher, Args... args) {
  return (Stub(dispatcher).*Method)(args...);
}

zx_time_t StubNow(async_dispatcher_t* dispatcher) { return Stub(dispatcher).Now().get(); }

zx_status_t StubSetTrap(async_dispatcher_t* dispatcher, async_guest_bell_trap_t* trap,
                        zx_handle_t guest, zx_vaddr_t address, size_t size) {
  return Stub(dispatcher).SetGuestBellTrap(trap, *zx::unowned_guest(guest), address, size);
}

zx_status_t StubCreatePagedVmo(async_dispatcher_t* dispatcher, async_paged_vmo_t* paged,
                               uint32_t options, zx_handle_t pager, uint64_t size,
                               zx_handle_t* vmo) {
  return Stub(dispatcher).CreatePagedVmo(paged, pager, options, size, vmo);
}

constexpr async_ops_t kStubOps = {
    .version = ASYNC_OPS_V3,
    .reserved = 0,
    .v1 = {StubNow, Virtual<&DispatcherStub::BeginWait>, Virtual<&DispatcherStub::CancelWait>,
           Virtual<&DispatcherStub::PostTask>, Virtual<&DispatcherStub::CancelTask>,
           Virtual<&DispatcherStub::QueuePacket>, StubSetTrap},
    .v2 = {Virtual<&DispatcherStub::BindIrq>, Virtual<&DispatcherStub::UnbindIrq>,
           StubCreatePagedVmo, Virtual<&DispatcherStub::DetachPagedVmo>},
    .v3 = {Virtual<&DispatcherStub::GetSequenceId>, Virtual<&DispatcherStub::CheckSequenceId>},
    .v4 = {},
};

}  // namespace

DispatcherStub::DispatcherStub() : async_dispatcher_t{&kStubOps} {}

}  // namespace async
