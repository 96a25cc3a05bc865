#include <lib/fidl/cpp/wire/arena.h>
#include <lib/fidl/cpp/wire/message_storage.h>
#include <zircon/assert.h>

#include <algorithm>

namespace fidl {

// Something to undo: objects to destroy, or a block to free. It lies in the arena's own room.
struct AnyArena::Cleanup {
  Cleanup* earlier;
  Destructor destructor;
  void* first;
  size_t count;
};

void AnyArena::Reset() {
  while (cleanups_) {
    const Cleanup cleanup = *std::exchange(cleanups_, cleanups_->earlier);
    cleanup.destructor(cleanup.first, cleanup.count);
  }
  next_ = initial_;
  left_ = initial_size_;
}

void* AnyArena::Reserve(size_t size, size_t count, Destructor destructor) {
  ZX_ASSERT_MSG(count <= PTRDIFF_MAX / size, "too many objects for an arena");
  void* const first = Take(FIDL_ALIGN(size * count));
  if (destructor) {
    void* const room = Take(sizeof(Cleanup));
    cleanups_ = ::new (room) Cleanup{cleanups_, destructor, first, count};
  }
  return first;
}

void* AnyArena::Take(size_t size) {
  if (size > left_) {
    constexpr size_t kBlockSize = 16 * 1024;
    left_ = std::max(size, kBlockSize);
    void* const block = ::operator new(sizeof(Cleanup) + left_);
    const Destructor release = [](void* first, size_t) { ::operator delete(first); };
    cleanups_ = ::new (block) Cleanup{cleanups_, release, block, 1};
    next_ = static_cast<std::byte*>(block) + sizeof(Cleanup);
  }
  left_ -= size;
  return std::exchange(next_, next_ + size);
}

BufferSpan internal::BufferSource::Take(uint32_t size) {
  if (arena_) {
    return {arena_->AllocateVector<uint8_t>(size), size};
  }
  if (size > span_.capacity) {
    return {};
  }
  span_.capacity -= size;
  return {std::exchange(span_.data, span_.data + size), size};
}

}  // namespace fidl
