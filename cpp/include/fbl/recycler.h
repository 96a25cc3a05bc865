// <fbl/recycler.h>: lets a class take over when its last RefPtr goes.

#pragma once

#include <type_traits>

namespace fbl {

template <typename T>
class RefPtr;

// A T that derives from this, and befriends it, gets a call of fbl_recycle() in place of `delete`.
template <typename T>
class Recyclable {
  template <typename>
  friend class RefPtr;

  static void Recycle(const T* object) { const_cast<T*>(object)->fbl_recycle(); }
};

}  // namespace fbl
