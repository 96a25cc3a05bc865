// <fbl/internal/list.h>: the ring behind both kinds of intrusive list.

#pragma once

#include <fbl/intrusive_container_utils.h>

#include <algorithm>
#include <iterator>

namespace fbl::internal {

// `Ptr` is a plain pointer, a std::unique_ptr or a RefPtr; the list owns what `Ptr` would.
template <typename Ptr, SizeOrder Order, typename Traits>
class List {
  using T = Pointee<Ptr>;
  static constexpr bool kCounts = Order == SizeOrder::Constant;

  template <typename Value>
  class Iterator {
   public:
    using value_type = std::remove_const_t<Value>;
    using difference_type = ptrdiff_t;
    using pointer = Value*;
    using reference = Value&;
    using iterator_category = std::bidirectional_iterator_tag;

    Iterator() = default;
    template <typename Other>
    requires std::is_same_v<const Other, Value> Iterator(Iterator<Other> other)
        : link_(other.link_) {}

    bool IsValid() const { return link_ && link_->object; }
    Value* operator->() const { return static_cast<Value*>(link_->object); }
    Value& operator*() const { return *operator->(); }
    Ptr CopyPointer() const {
      static_assert(std::is_copy_constructible_v<Ptr>);
      return Ptr(IsValid() ? static_cast<T*>(link_->object) : nullptr);
    }

    // Going past either end arrives at end(), and going forward stays there.
    Iterator& operator++() { return *this = IsValid() ? Iterator(link_->next) : *this; }
    Iterator& operator--() { return *this = link_ ? Iterator(link_->previous) : *this; }
    Iterator operator++(int) { return std::exchange(*this, ++Iterator(*this)); }
    Iterator operator--(int) { return std::exchange(*this, --Iterator(*this)); }
    bool operator==(const Iterator&) const = default;

   private:
    friend List;
    template <typename>
    friend class Iterator;
    explicit Iterator(const Link* link) : link_(const_cast<Link*>(link)) {}

    Link* link_ = nullptr;
  };

 public:
  using PtrType = Ptr;
  using ValueType = T;
  using iterator = Iterator<T>;
  using const_iterator = Iterator<const T>;

  constexpr List() = default;
  List(List&& other) noexcept { splice(end(), other); }
  List& operator=(List&& other) noexcept {
    List incoming(std::move(other));
    swap(incoming);
    return *this;
  }
  ~List() { clear(); }

  iterator begin() { return iterator(ring_.next); }
  iterator end() { return iterator(&ring_); }
  const_iterator begin() const { return const_iterator(ring_.next); }
  const_iterator end() const { return const_iterator(&ring_); }
  const_iterator cbegin() const { return begin(); }
  const_iterator cend() const { return end(); }
  iterator make_iterator(T& object) { return iterator(LinkOf(object)); }
  const_iterator make_iterator(const T& object) const requires(!std::is_const_v<T>) {
    return const_iterator(LinkOf(object));
  }

  T& front() { return *begin(); }
  T& back() { return *--end(); }
  const T& front() const { return *begin(); }
  const T& back() const { return *--end(); }
  bool is_empty() const { return ring_.next == &ring_; }
  size_t size_slow() const { return std::distance(begin(), end()); }
  size_t size() const {
    static_assert(kCounts, "size() needs a sized list; others have size_slow()");
    return count_;
  }

  iterator insert(iterator before, Ptr pointer) {
    T* const object = Leak(std::move(pointer));
    Link* const link = LinkOf(*object);
    ZX_ASSERT_MSG(!link->object, "the object is in a list already");
    link->object = const_cast<std::remove_const_t<T>*>(object);
    before.link_->Precede(link, link);
    count_++;
    return iterator(link);
  }
  iterator insert(T& before, Ptr pointer) {
    return insert(make_iterator(before), std::move(pointer));
  }
  iterator insert_after(iterator after, Ptr pointer) { return insert(++after, std::move(pointer)); }
  void push_front(Ptr pointer) { insert(begin(), std::move(pointer)); }
  void push_back(Ptr pointer) { insert(end(), std::move(pointer)); }

  // These return null if there is nothing to remove.
  Ptr erase(iterator position) {
    if (!position.IsValid()) {
      return nullptr;
    }
    count_--;
    return position.link_->template Remove<Ptr>();
  }
  Ptr erase(T& object) { return erase(make_iterator(object)); }
  Ptr erase_next(iterator position) { return erase(++position); }
  Ptr erase_if(auto matches) { return erase(find_if(matches)); }
  Ptr pop_front() { return erase(begin()); }
  Ptr pop_back() { return erase(--end()); }

  iterator find_if(auto matches) { return std::find_if(begin(), end(), matches); }
  const_iterator find_if(auto matches) const { return std::find_if(begin(), end(), matches); }

  // These return the pointer that is left out of the list.
  Ptr replace(T& old, Ptr pointer) {
    insert(old, std::move(pointer));
    return erase(old);
  }
  Ptr replace_if(auto matches, Ptr&& pointer) {
    const iterator old = find_if(matches);
    return old.IsValid() ? replace(*old, std::move(pointer)) : std::move(pointer);
  }
  // The caller keeps this `pointer` anyway, so no match gives null.
  Ptr replace_if(auto matches, const Ptr& pointer) {
    const iterator old = find_if(matches);
    return old.IsValid() ? replace(*old, pointer) : nullptr;
  }

  void splice(iterator before, List& other) {
    if (!other.is_empty()) {
      before.link_->Precede(other.ring_.next, other.ring_.previous);
    }
    count_ += std::exchange(other.count_, 0);
  }
  List split_after(iterator last_kept) {
    List rest;
    if ((++last_kept).IsValid()) {
      rest.ring_.Precede(last_kept.link_, ring_.previous);
    }
    if constexpr (kCounts) {
      count_ -= rest.count_ = rest.size_slow();
    }
    return rest;
  }
  List split_after(T& last_kept) { return split_after(make_iterator(last_kept)); }
  void swap(List& other) {
    List mine(std::move(*this));
    splice(end(), other);
    other.splice(other.end(), mine);
  }

  void clear() {
    while (!is_empty()) {
      pop_front();
    }
  }
  // Forgets the objects without touching them; they may be gone already.
  void clear_unsafe() {
    static_assert(std::is_pointer_v<Ptr>);
    ring_ = {&ring_, &ring_};
    count_ = 0;
  }

 private:
  static Link* LinkOf(const T& object) {
    auto& node = Traits::node_state(const_cast<T&>(object));
    static_assert(!kCounts || !(std::remove_reference_t<decltype(node)>::kOptions &
                                NodeOptions::AllowRemoveFromContainer),
                  "a sized list cannot count objects that remove themselves");
    return const_cast<Link*>(&node.link_);
  }

  Link ring_ = {&ring_, &ring_};
  // Exact only in a sized list.
  size_t count_ = 0;
};

}  // namespace fbl::internal
