// <fbl/intrusive_container_utils.h>: the links that an object carries in order to be in a list.

#pragma once

#include <fbl/macros.h>
#include <fbl/ref_ptr.h>
#include <zircon/assert.h>

#include <cstdint>
#include <memory>
#include <utility>

namespace fbl {

// What an object with links allows. A copy or a move never takes the links along.
enum class NodeOptions : uint64_t {
  None = 0,
  AllowCopy = 1 << 0,
  AllowCopyFromContainer = 1 << 1,
  AllowMove = 1 << 2,
  AllowMoveFromContainer = 1 << 3,
  AllowCopyMove = AllowCopy | AllowMove,
  AllowCopyMoveFromContainer = AllowCopyFromContainer | AllowMoveFromContainer,
  AllowMultiContainerUptr = 1 << 4,
  AllowRemoveFromContainer = 1 << 5,
  AllowClearUnsafe = 1 << 6,
};

constexpr NodeOptions operator|(NodeOptions a, NodeOptions b) {
  return NodeOptions{uint64_t(a) | uint64_t(b)};
}
constexpr bool operator&(NodeOptions a, NodeOptions b) { return uint64_t(a) & uint64_t(b); }

// Whether a list keeps count of its objects.
enum class SizeOrder { N, Constant };

struct DefaultObjectTag {};

// For an object that is in several lists, each with a tag of its own.
template <typename... Listables>
struct ContainableBaseClasses : Listables... {};

namespace internal {

// A list keeps plain pointers. These put ownership into one, and take it out again.
template <typename T>
T* Leak(T* pointer) {
  return pointer;
}
template <typename T, typename Deleter>
T* Leak(std::unique_ptr<T, Deleter> pointer) {
  return pointer.release();
}
template <typename T>
T* Leak(RefPtr<T> pointer) {
  return ExportToRawPtr(&pointer);
}

template <typename Ptr>
using Pointee = typename std::pointer_traits<Ptr>::element_type;

template <typename Ptr>
Ptr Reclaim(Pointee<Ptr>* object) {
  if constexpr (std::is_same_v<Ptr, RefPtr<Pointee<Ptr>>>) {
    return ImportFromRawPtr(object);
  } else {
    return Ptr(object);
  }
}

// One place in a ring. A list's own link closes the ring, and has no object.
struct Link {
  // Moves the links from `first` to `last` to just before this one.
  void Precede(Link* first, Link* last) {
    if (first->next) {
      first->previous->next = last->next;
      last->next->previous = first->previous;
    }
    (first->previous = previous)->next = first;
    (last->next = this)->previous = last;
  }

  template <typename Ptr>
  Ptr Remove() {
    if (!object) {
      return nullptr;
    }
    previous->next = next;
    next->previous = previous;
    return Reclaim<Ptr>(static_cast<Pointee<Ptr>*>(std::exchange(*this, {}).object));
  }

  Link* next = nullptr;
  Link* previous = nullptr;
  void* object = nullptr;
};

template <typename Ptr, NodeOptions Options>
class NodeState {
  static constexpr bool kCopies =
      Options & (NodeOptions::AllowCopy | NodeOptions::AllowCopyFromContainer);
  static constexpr bool kMoves =
      Options & (NodeOptions::AllowMove | NodeOptions::AllowMoveFromContainer);

 public:
  constexpr NodeState() = default;
  NodeState(const NodeState& other) { *this = other; }
  NodeState(NodeState&& other) { *this = std::move(other); }
  NodeState& operator=(const NodeState&) {
    static_assert(kCopies, "copying needs NodeOptions::AllowCopy");
    return *this;
  }
  NodeState& operator=(NodeState&&) {
    static_assert(kMoves, "moving needs NodeOptions::AllowMove");
    return *this;
  }
  ~NodeState() { ZX_DEBUG_ASSERT(Options & NodeOptions::AllowClearUnsafe || !InContainer()); }

  bool InContainer() const { return link_.object != nullptr; }

  template <typename Traits = void>
  Ptr RemoveFromContainer() {
    static_assert(Options & NodeOptions::AllowRemoveFromContainer);
    return link_.Remove<Ptr>();
  }

 private:
  template <typename, SizeOrder, typename>
  friend class List;

  static constexpr NodeOptions kOptions = Options;
  Link link_;
};

// `Kind` tells the links for a singly linked list from those for a doubly linked one.
template <typename Kind, typename Ptr, NodeOptions Options, typename Tag>
class Listable {
 public:
  bool InContainer() const { return node_.InContainer(); }
  Ptr RemoveFromContainer() { return node_.RemoveFromContainer(); }

 private:
  template <typename, typename>
  friend struct ListableTraits;

  NodeState<Ptr, Options> node_;
};

template <typename Kind, typename Tag>
struct ListableTraits {
  template <typename Ptr, NodeOptions Options>
  static auto& node_state(const Listable<Kind, Ptr, Options, Tag>& object) {
    return object.node_;
  }
};

}  // namespace internal

template <typename Tag = DefaultObjectTag, typename Kind, typename Ptr, NodeOptions Options>
bool InContainer(const internal::Listable<Kind, Ptr, Options, Tag>& object) {
  return object.InContainer();
}

template <typename Tag = DefaultObjectTag, typename Kind, typename Ptr, NodeOptions Options>
Ptr RemoveFromContainer(internal::Listable<Kind, Ptr, Options, Tag>& object) {
  return object.RemoveFromContainer();
}

}  // namespace fbl
