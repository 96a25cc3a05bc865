// The loop: one port, whose packets are handled in the order in which they arrive.

#pragma once

#include <lib/async-loop/loop.h>
#include <lib/async/irq.h>
#include <lib/async/paged_vmo.h>
#include <lib/async/receiver.h>
#include <lib/async/task.h>
#include <lib/async/trap.h>
#include <lib/async/wait.h>
#include <lib/zx/port.h>
#include <lib/zx/timer.h>

#include <atomic>
#include <map>
#include <memory_resource>
#include <mutex>
#include <vector>

struct async_loop : async_dispatcher_t {
 public:
  async_loop(const async_loop_config_t& config, zx::port port, zx::timer timer);

  // The lock is for ThreadSanitizer, which does not see this library's atomics.
  async_loop_state_t state() {
    const std::lock_guard guard(lock_);
    return state_;
  }
  zx_status_t Run(zx::time deadline, bool once);
  void Quit();
  zx_status_t ResetQuit();
  void Shutdown();
  zx_status_t StartThread(const char* name, thrd_t* out_thread);
  void JoinThreads();

  zx_status_t BeginWait(async_wait_t* wait);
  zx_status_t CancelWait(async_wait_t* wait);
  zx_status_t PostTask(async_task_t* task);
  zx_status_t CancelTask(async_task_t* task);
  zx_status_t QueuePacket(async_receiver_t* receiver, const zx_packet_user_t* data);
  zx_status_t SetTrap(async_guest_bell_trap_t* trap, zx_handle_t guest, zx_vaddr_t address,
                      size_t size);
  zx_status_t BindIrq(async_irq_t* irq);
  zx_status_t UnbindIrq(async_irq_t* irq);
  zx_status_t CreatePagedVmo(async_paged_vmo_t* paged, uint32_t options, zx_handle_t pager,
                             uint64_t size, zx_handle_t* vmo);
  zx_status_t DetachPagedVmo(async_paged_vmo_t* paged);

 private:
  // A port key that is never used again, so that a packet which another thread has already taken
  // from the port finds nothing once its operation is canceled. Receivers and traps, which cannot
  // be canceled, have their address for a key.
  using Serial = uint64_t;
  static constexpr Serial kWake = 0, kTasksDue = 1, kTimer = 2, kFirstSerial = 3;

  template <typename Operation>
  using Pending = std::pmr::map<Serial, Operation*>;
  using Tasks = std::pmr::map<std::pair<zx_time_t, Serial>, async_task_t*>;

  // Calls `start(key)`, and records the operation if that succeeds.
  template <typename Operation>
  zx_status_t Add(Pending<Operation>& pending, Operation* operation, auto start);
  template <typename Operation>
  Operation* Find(Pending<Operation>& pending, Serial key, bool remove);
  template <typename Operation>
  Operation* TakeNewest(Pending<Operation>& pending);

  // These return whether a handler ran.
  bool Dispatch(const zx_port_packet_t& packet);
  bool RunDueTasks();
  template <typename Operation>
  bool Invoke(Operation* operation, zx_status_t status, auto... packet);

  // These need the lock.
  void ScheduleTasks();
  void WakeRunners();
  zx_status_t Queue(Serial key, const zx_packet_user_t& data = {});

  const async_loop_config_t config_;
  const zx::port port_;
  const zx::timer timer_;

  // Written under the lock, which guards all that follows and is never held around a handler.
  std::atomic<async_loop_state_t> state_ = ASYNC_LOOP_RUNNABLE;
  std::mutex lock_;
  size_t runners_ = 0;
  // A handler that a shutdown overtakes may still begin waits, since it cannot know. They are
  // refused only once the threads are joined and the cancelling has begun.
  bool is_cancelling_ = false;
  std::vector<thrd_t> threads_;

  Serial next_serial_ = kFirstSerial;
  std::pmr::unsynchronized_pool_resource nodes_;
  Pending<async_wait_t> waits_{&nodes_};
  Pending<async_irq_t> irqs_{&nodes_};
  Pending<async_paged_vmo_t> paged_vmos_{&nodes_};
  // These get their last packets, but no word of a shutdown.
  Pending<async_paged_vmo_t> detached_vmos_{&nodes_};

  // Tasks run in batches, so that one which posts itself again cannot starve the port.
  Tasks batch_{&nodes_};
  Tasks later_{&nodes_};
  bool running_batch_ = false;
  bool tasks_due_queued_ = false;
  bool timer_awaited_ = false;
  zx_time_t timer_deadline_ = ZX_TIME_INFINITE;
};
