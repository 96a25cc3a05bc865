// <fbl/unique_fd.h>: ownership of a file descriptor.

#pragma once

#include <fbl/macros.h>
#include <unistd.h>

#include <utility>

namespace fbl {

class unique_fd {
 public:
  static constexpr int InvalidValue() { return -1; }

  constexpr unique_fd() = default;
  explicit unique_fd(int fd) : fd_(fd) {}
  unique_fd(unique_fd&& other) noexcept : fd_(other.release()) {}
  unique_fd& operator=(unique_fd&& other) noexcept {
    reset(other.release());
    return *this;
  }
  ~unique_fd() { reset(); }

  int get() const { return fd_; }
  bool is_valid() const { return fd_ >= 0; }
  explicit operator bool() const { return is_valid(); }
  explicit operator int() const { return fd_; }
  bool operator==(const unique_fd&) const = default;
  bool operator==(int fd) const { return fd_ == fd; }

  unique_fd duplicate() const { return unique_fd(is_valid() ? dup(fd_) : InvalidValue()); }
  int release() { return std::exchange(fd_, InvalidValue()); }
  void swap(unique_fd& other) { std::swap(fd_, other.fd_); }

  // Returns what close() did, or 0 if there was nothing to close.
  int reset(int fd = InvalidValue()) {
    const int old = std::exchange(fd_, fd);
    return old < 0 ? 0 : close(old);
  }
  int* reset_and_get_address() {
    reset();
    return &fd_;
  }

 private:
  int fd_ = InvalidValue();
};

}  // namespace fbl
