#pragma once

#include <utility>

namespace fidl::internal {

// A temporary through which a protocol's methods are reached with `->`, so that their names cannot
// meet those of the object that made it.
template <typename Methods>
class Arrow {
 public:
  template <typename... Args>
  explicit Arrow(Args&&... args) : methods_(std::forward<Args>(args)...) {}

  Methods* operator->() { return &methods_; }

  // Only a synchronous response needs the caller's buffer.
  Arrow buffer(auto&&) const { return *this; }

 protected:
  Methods methods_;
};

}  // namespace fidl::internal
