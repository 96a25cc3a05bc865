#include "loop.h"

#include <pthread.h>
#include <zircon/assert.h>
#include <zircon/process.h>
#include <zircon/syscalls/hypervisor.h>

#include <memory>
#include <string>

namespace {

// A table entry that calls a method of the loop.
template <auto Method, typename... Args>
zx_status_t Entry(async_dispatcher_t* dispatcher, Args... args) {
  return (static_cast<async_loop*>(dispatcher)->*Method)(args...);
}

constexpr async_ops_t kLoopOps = {
    .version = ASYNC_OPS_V2,
    .reserved = 0,
    .v1 = {[](async_dispatcher_t*) { return zx_clock_get_monotonic(); },
           Entry<&async_loop::BeginWait>, Entry<&async_loop::CancelWait>,
           Entry<&async_loop::PostTask>, Entry<&async_loop::CancelTask>,
           Entry<&async_loop::QueuePacket>, Entry<&async_loop::SetTrap>},
    .v2 = {Entry<&async_loop::BindIrq>, Entry<&async_loop::UnbindIrq>,
           Entry<&async_loop::CreatePagedVmo>, Entry<&async_loop::DetachPagedVmo>},
    .v3 = {},
    .v4 = {},
};

// Where an operation's state keeps the key under which it is recorded.
uintptr_t& SerialOf(auto* operation) { return operation->state.reserved[0]; }
uintptr_t& DeadlineOf(async_task_t* task) { return task->state.reserved[1]; }

}  // namespace

async_loop::async_loop(const async_loop_config_t& config, zx::port port, zx::timer timer)
    : async_dispatcher_t{&kLoopOps},
      config_(config),
      port_(std::move(port)),
      timer_(std::move(timer)) {
  if (config_.make_default_for_current_thread) {
    config_.default_accessors.setter(this);
  }
}

template <typename Operation>
zx_status_t async_loop::Add(Pending<Operation>& pending, Operation* operation, auto start) {
  const std::lock_guard guard(lock_);
  if (is_cancelling_) {
    return ZX_ERR_BAD_STATE;
  }
  const Serial key = next_serial_++;
  const zx_status_t status = start(key);
  if (status == ZX_OK) {
    SerialOf(operation) = key;
    pending.emplace_hint(pending.end(), key, operation);
  }
  return status;
}

template <typename Operation>
Operation* async_loop::Find(Pending<Operation>& pending, Serial key, bool remove) {
  const std::lock_guard guard(lock_);
  const auto entry = pending.find(key);
  if (entry == pending.end()) {
    return nullptr;
  }
  Operation* const operation = entry->second;
  if (remove) {
    pending.erase(entry);
    operation->state = {};
  }
  return operation;
}

template <typename Operation>
Operation* async_loop::TakeNewest(Pending<Operation>& pending) {
  const std::lock_guard guard(lock_);
  if (pending.empty()) {
    return nullptr;
  }
  Operation* const operation = pending.extract(std::prev(pending.end())).mapped();
  operation->state = {};
  return operation;
}

template <typename Operation>
bool async_loop::Invoke(Operation* operation, zx_status_t status, auto... packet) {
  if (!operation) {
    return false;
  }
  if (config_.prologue) {
    config_.prologue(this, config_.data);
  }
  operation->handler(this, operation, status, packet...);
  if (config_.epilogue) {
    config_.epilogue(this, config_.data);
  }
  return true;
}

zx_status_t async_loop::Queue(Serial key, const zx_packet_user_t& data) {
  const zx_port_packet_t packet = {key, ZX_PKT_TYPE_USER, ZX_OK, {data}};
  return port_.queue(&packet);
}

zx_status_t async_loop::Run(zx::time deadline, bool once) {
  {
    const std::lock_guard guard(lock_);
    runners_++;
  }
  zx_status_t status = ZX_OK;
  for (bool worked = false; status == ZX_OK && !(once && worked);) {
    zx_port_packet_t packet;
    if (const async_loop_state_t state = state_; state != ASYNC_LOOP_RUNNABLE) {
      status = state == ASYNC_LOOP_QUIT ? ZX_ERR_CANCELED : ZX_ERR_BAD_STATE;
    } else if ((status = port_.wait(deadline, &packet)) == ZX_OK) {
      worked = Dispatch(packet);
    } else if (status == ZX_ERR_TIMED_OUT && (worked = RunDueTasks())) {
      // The timer was late; a loop with a task that is due is not idle.
      status = ZX_OK;
    }
  }
  const std::lock_guard guard(lock_);
  runners_--;
  return status;
}

bool async_loop::Dispatch(const zx_port_packet_t& packet) {
  const Serial key = packet.key;
  if (key == kWake) {
    return false;
  }
  if (key == kTasksDue || key == kTimer) {
    std::unique_lock guard(lock_);
    if (key == kTimer) {
      timer_awaited_ = false;
      timer_deadline_ = ZX_TIME_INFINITE;
    } else {
      tasks_due_queued_ = false;
    }
    guard.unlock();
    return RunDueTasks();
  }
  switch (packet.type) {
    case ZX_PKT_TYPE_SIGNAL_ONE:
      return Invoke(Find(waits_, key, true), packet.status, &packet.signal);
    case ZX_PKT_TYPE_USER:
      return Invoke(reinterpret_cast<async_receiver_t*>(key), packet.status, &packet.user);
    case ZX_PKT_TYPE_GUEST_BELL:
      return Invoke(reinterpret_cast<async_guest_bell_trap_t*>(key), packet.status,
                    &packet.guest_bell);
    case ZX_PKT_TYPE_INTERRUPT:
      return Invoke(Find(irqs_, key, false), packet.status, &packet.interrupt);
    case ZX_PKT_TYPE_PAGE_REQUEST: {
      const bool is_last = packet.page_request.command == ZX_PAGER_VMO_COMPLETE;
      async_paged_vmo_t* const attached = Find(paged_vmos_, key, false);
      return Invoke(attached ? attached : Find(detached_vmos_, key, is_last), packet.status,
                    &packet.page_request);
    }
    default:
      return false;
  }
}

bool async_loop::RunDueTasks() {
  std::unique_lock guard(lock_);
  if (running_batch_) {
    return false;
  }
  // A batch that a quit cut short is finished before the next is drawn.
  if (batch_.empty()) {
    const zx_time_t now = zx_clock_get_monotonic();
    while (!later_.empty() && later_.begin()->first.first <= now) {
      batch_.insert(batch_.end(), later_.extract(later_.begin()));
    }
  }
  bool worked = false;
  running_batch_ = true;
  while (!batch_.empty() && state_ == ASYNC_LOOP_RUNNABLE) {
    async_task_t* const task = batch_.extract(batch_.begin()).mapped();
    task->state = {};
    guard.unlock();
    worked = Invoke(task, ZX_OK);
    guard.lock();
  }
  running_batch_ = false;
  ScheduleTasks();
  return worked;
}

void async_loop::ScheduleTasks() {
  if (running_batch_ || tasks_due_queued_ || (batch_.empty() && later_.empty())) {
    return;
  }
  const zx_time_t next = batch_.empty() ? later_.begin()->first.first : ZX_TIME_INFINITE_PAST;
  if (next <= zx_clock_get_monotonic()) {
    ZX_ASSERT(Queue(kTasksDue) == ZX_OK);
    tasks_due_queued_ = true;
  } else if (next < timer_deadline_) {
    timer_deadline_ = next;
    ZX_ASSERT(timer_.set(zx::time(next), {}) == ZX_OK);
    if (!std::exchange(timer_awaited_, true)) {
      ZX_ASSERT(timer_.wait_async(port_, kTimer, ZX_TIMER_SIGNALED, 0) == ZX_OK);
    }
  }
}

zx_status_t async_loop::PostTask(async_task_t* task) {
  const std::lock_guard guard(lock_);
  if (state_ == ASYNC_LOOP_SHUTDOWN) {
    return ZX_ERR_BAD_STATE;
  }
  SerialOf(task) = next_serial_++;
  DeadlineOf(task) = task->deadline;
  later_.emplace_hint(later_.end(), Tasks::key_type(task->deadline, SerialOf(task)), task);
  ScheduleTasks();
  return ZX_OK;
}

zx_status_t async_loop::CancelTask(async_task_t* task) {
  const std::lock_guard guard(lock_);
  for (Tasks* const tasks : {&batch_, &later_}) {
    const auto entry = tasks->find({DeadlineOf(task), SerialOf(task)});
    if (entry != tasks->end() && entry->second == task) {
      tasks->erase(entry);
      task->state = {};
      return ZX_OK;
    }
  }
  return ZX_ERR_NOT_FOUND;
}

zx_status_t async_loop::BeginWait(async_wait_t* wait) {
  return Add(waits_, wait, [&](Serial key) {
    return zx_object_wait_async(wait->object, port_.get(), key, wait->trigger, wait->options);
  });
}

zx_status_t async_loop::CancelWait(async_wait_t* wait) {
  const std::lock_guard guard(lock_);
  const auto entry = waits_.find(SerialOf(wait));
  if (entry == waits_.end() || entry->second != wait) {
    return ZX_ERR_NOT_FOUND;
  }
  zx_port_cancel(port_.get(), wait->object, entry->first);
  waits_.erase(entry);
  wait->state = {};
  return ZX_OK;
}

zx_status_t async_loop::QueuePacket(async_receiver_t* receiver, const zx_packet_user_t* data) {
  if (state_ == ASYNC_LOOP_SHUTDOWN) {
    return ZX_ERR_BAD_STATE;
  }
  return Queue(reinterpret_cast<uintptr_t>(receiver), data ? *data : zx_packet_user_t{});
}

zx_status_t async_loop::SetTrap(async_guest_bell_trap_t* trap, zx_handle_t guest,
                                zx_vaddr_t address, size_t size) {
  if (state_ == ASYNC_LOOP_SHUTDOWN) {
    return ZX_ERR_BAD_STATE;
  }
  return zx_guest_set_trap(guest, ZX_GUEST_TRAP_BELL, address, size, port_.get(),
                           reinterpret_cast<uintptr_t>(trap));
}

zx_status_t async_loop::BindIrq(async_irq_t* irq) {
  return Add(irqs_, irq, [&](Serial key) {
    return zx_interrupt_bind(irq->object, port_.get(), key, ZX_INTERRUPT_BIND);
  });
}

zx_status_t async_loop::UnbindIrq(async_irq_t* irq) {
  if (!Find(irqs_, SerialOf(irq), true)) {
    return state_ == ASYNC_LOOP_SHUTDOWN ? ZX_ERR_BAD_STATE : ZX_ERR_NOT_FOUND;
  }
  // A destroyed interrupt is unbound already.
  const zx_status_t status = zx_interrupt_bind(irq->object, port_.get(), 0, ZX_INTERRUPT_UNBIND);
  return status == ZX_ERR_CANCELED ? ZX_OK : status;
}

zx_status_t async_loop::CreatePagedVmo(async_paged_vmo_t* paged, uint32_t options,
                                       zx_handle_t pager, uint64_t size, zx_handle_t* vmo) {
  return Add(paged_vmos_, paged, [&](Serial key) {
    return zx_pager_create_vmo(pager, options, port_.get(), key, size, vmo);
  });
}

zx_status_t async_loop::DetachPagedVmo(async_paged_vmo_t* paged) {
  const std::lock_guard guard(lock_);
  auto entry = paged_vmos_.extract(SerialOf(paged));
  if (!entry) {
    return ZX_ERR_NOT_FOUND;
  }
  const zx_status_t status = zx_pager_detach_vmo(paged->pager, paged->vmo);
  if (status == ZX_OK) {
    detached_vmos_.insert(std::move(entry));
  }
  return status;
}

void async_loop::WakeRunners() {
  for (size_t i = 0; i < runners_; i++) {
    ZX_ASSERT(Queue(kWake) == ZX_OK);
  }
}

void async_loop::Quit() {
  const std::lock_guard guard(lock_);
  if (state_ == ASYNC_LOOP_RUNNABLE) {
    state_ = ASYNC_LOOP_QUIT;
    WakeRunners();
  }
}

zx_status_t async_loop::ResetQuit() {
  const std::lock_guard guard(lock_);
  if (state_ == ASYNC_LOOP_SHUTDOWN || runners_ > 0) {
    return ZX_ERR_BAD_STATE;
  }
  state_ = ASYNC_LOOP_RUNNABLE;
  return ZX_OK;
}

void async_loop::Shutdown() {
  std::unique_lock guard(lock_);
  if (state_.exchange(ASYNC_LOOP_SHUTDOWN) == ASYNC_LOOP_SHUTDOWN) {
    return;
  }
  WakeRunners();
  guard.unlock();
  JoinThreads();
  guard.lock();
  is_cancelling_ = true;
  guard.unlock();

  // One at a time, since each handler may cancel others.
  while (Invoke(TakeNewest(waits_), ZX_ERR_CANCELED, nullptr)) {
  }
  guard.lock();
  for (Tasks* const tasks : {&batch_, &later_}) {
    while (!tasks->empty()) {
      async_task_t* const task = tasks->extract(tasks->begin()).mapped();
      task->state = {};
      guard.unlock();
      Invoke(task, ZX_ERR_CANCELED);
      guard.lock();
    }
  }
  guard.unlock();
  while (Invoke(TakeNewest(irqs_), ZX_ERR_CANCELED, nullptr)) {
  }
  while (async_paged_vmo_t* const paged = TakeNewest(paged_vmos_)) {
    zx_pager_detach_vmo(paged->pager, paged->vmo);
    Invoke(paged, ZX_ERR_CANCELED, nullptr);
  }

  if (config_.make_default_for_current_thread && config_.default_accessors.getter() == this) {
    config_.default_accessors.setter(nullptr);
  }
}

zx_status_t async_loop::StartThread(const char* name, thrd_t* out_thread) {
  const std::lock_guard guard(lock_);
  if (state_ == ASYNC_LOOP_SHUTDOWN) {
    return ZX_ERR_BAD_STATE;
  }
  struct Start {
    async_loop* loop;
    std::string name;
  };
  const auto body = [](void* argument) -> void* {
    const std::unique_ptr<Start> start(static_cast<Start*>(argument));
    if (const std::string& name = start->name; !name.empty()) {
      zx_object_set_property(zx_thread_self(), ZX_PROP_NAME, name.data(), name.size());
    }
    if (const auto set_default = start->loop->config_.default_accessors.setter) {
      set_default(start->loop);
    }
    start->loop->Run(zx::time::infinite(), false);
    return nullptr;
  };
  // Not thrd_create(), whose threads the sanitizers do not see. In glibc the two ids are one.
  pthread_t thread;
  auto* const start = new Start{this, name ? name : ""};
  if (pthread_create(&thread, nullptr, body, start) != 0) {
    delete start;
    return ZX_ERR_NO_MEMORY;
  }
  threads_.push_back(thread);
  if (out_thread) {
    *out_thread = thread;
  }
  return ZX_OK;
}

void async_loop::JoinThreads() {
  std::unique_lock guard(lock_);
  while (!threads_.empty()) {
    const pthread_t thread = threads_.back();
    threads_.pop_back();
    guard.unlock();
    ZX_ASSERT_MSG(pthread_join(thread, nullptr) == 0, "a loop's thread cannot join itself");
    guard.lock();
  }
}
