#include "task_queue.h"

namespace fpromise::internal {

void TaskQueue::Schedule(pending_task task) {
  ZX_ASSERT_MSG(task, "the task is empty");
  std::unique_lock guard(lock_);
  runnable_.push_back(std::move(task));
  Announce(guard);
}

void TaskQueue::Announce(std::unique_lock<std::mutex>& guard) {
  if (closed_ || !OnChange()) {
    guard.unlock();
    Close();
  }
}

void TaskQueue::RunBatch(context& context) {
  std::unique_lock guard(lock_);
  for (size_t left = runnable_.size(); left > 0 && !runnable_.empty(); left--) {
    pending_task task = std::move(runnable_.front());
    runnable_.pop_front();
    guard.unlock();
    if (!task(context) && current_) {
      const std::lock_guard parking(lock_);
      if (!closed_) {
        suspensions_.at(last_ticket_).task = std::move(task);
        parked_++;
      }
    }
    current_.reset();
    task = {};
    guard.lock();
  }
}

suspended_task TaskQueue::Suspend() {
  if (!current_) {
    const std::lock_guard guard(lock_);
    suspensions_.emplace(++last_ticket_, Suspension{.queue = shared_from_this(), .tickets = 1});
    current_ = {this, last_ticket_};
  }
  return current_;
}

void TaskQueue::Close() {
  std::deque<pending_task> doomed;
  const std::lock_guard guard(lock_);
  closed_ = true;
  parked_ = 0;
  doomed.swap(runnable_);
  for (auto& [ticket, suspension] : suspensions_) {
    doomed.push_back(std::move(suspension.task));
  }
}

TaskQueue::Ticket TaskQueue::duplicate_ticket(Ticket ticket) {
  const std::lock_guard guard(lock_);
  suspensions_.at(ticket).tickets++;
  return ticket;
}

void TaskQueue::resolve_ticket(Ticket ticket, bool resume_task) {
  const auto alive = shared_from_this();
  decltype(suspensions_)::node_type finished;
  std::unique_lock guard(lock_);
  Suspension& suspension = suspensions_.at(ticket);
  suspension.resumed |= resume_task;
  if (--suspension.tickets == 0) {
    finished = suspensions_.extract(ticket);
  }
  if (suspension.task && (suspension.resumed || finished)) {
    parked_--;
    if (suspension.resumed) {
      runnable_.push_back(std::move(suspension.task));
    }
    Announce(guard);
  }
}

}  // namespace fpromise::internal
