// <lib/fpromise/internal/context.h>: how a running task reaches its executor.

#pragma once

#include <cstdint>
#include <utility>

namespace fpromise {

class executor;

// The right to resume a task. When the last copy goes unused, the task is destroyed.
class suspended_task final {
 public:
  using ticket = uint64_t;

  class resolver {
   public:
    virtual ticket duplicate_ticket(ticket ticket) = 0;
    virtual void resolve_ticket(ticket ticket, bool resume_task) = 0;

   protected:
    virtual ~resolver() = default;
  };

  suspended_task() = default;
  suspended_task(resolver* issuer, ticket issued) : issuer_(issuer), ticket_(issued) {}
  suspended_task(const suspended_task& other)
      : issuer_(other.issuer_), ticket_(other ? issuer_->duplicate_ticket(other.ticket_) : 0) {}
  suspended_task(suspended_task&& other) noexcept { swap(other); }
  suspended_task& operator=(suspended_task other) noexcept {
    swap(other);
    return *this;
  }
  ~suspended_task() { reset(); }

  explicit operator bool() const { return issuer_ != nullptr; }
  void resume_task() { hand_in(true); }
  void reset() { hand_in(false); }
  void swap(suspended_task& other) {
    std::swap(issuer_, other.issuer_);
    std::swap(ticket_, other.ticket_);
  }

  friend void swap(suspended_task& a, suspended_task& b) { a.swap(b); }

 private:
  void hand_in(bool resume) {
    if (resolver* const issuer = std::exchange(issuer_, nullptr)) {
      issuer->resolve_ticket(ticket_, resume);
    }
  }

  resolver* issuer_ = nullptr;
  ticket ticket_ = 0;
};

class context {
 public:
  virtual class executor* executor() const = 0;
  // A task calls this before it returns pending(), or it will never run again.
  virtual suspended_task suspend_task() = 0;

  template <typename Derived>
  Derived& as() & {
    return static_cast<Derived&>(*this);
  }

 protected:
  virtual ~context() = default;
};

}  // namespace fpromise
