// What both executors share: the tasks that can run, and those that wait for a ticket.

#pragma once

#include <lib/fpromise/promise.h>

#include <deque>
#include <map>
#include <memory>
#include <mutex>

namespace fpromise::internal {

// No task is run or destroyed under the lock, since either may come back here.
class TaskQueue : public suspended_task::resolver, public std::enable_shared_from_this<TaskQueue> {
 public:
  using Ticket = suspended_task::ticket;

  void Schedule(pending_task task);
  // Runs the tasks that can run now, but not those that they make runnable.
  void RunBatch(context& context);
  // For the task that is running.
  suspended_task Suspend();
  // Destroys all tasks, present and future.
  void Close();

  Ticket duplicate_ticket(Ticket ticket) override;
  void resolve_ticket(Ticket ticket, bool resume_task) override;

 protected:
  // Called under the lock when a task has become runnable, or been abandoned. Returns false if
  // no task can ever run again.
  virtual bool OnChange() = 0;

  std::mutex lock_;
  std::deque<pending_task> runnable_;
  size_t parked_ = 0;

 private:
  struct Suspension {
    // Tickets may outlive the executor.
    std::shared_ptr<TaskQueue> queue;
    size_t tickets = 0;
    bool resumed = false;
    // Empty while the task still runs, and once it has left.
    pending_task task = {};
  };

  void Announce(std::unique_lock<std::mutex>& guard);

  bool closed_ = false;
  std::map<Ticket, Suspension> suspensions_;
  Ticket last_ticket_ = 0;
  // The running task's, which keeps its suspension open until it returns.
  suspended_task current_;
};

}  // namespace fpromise::internal
