// <fbl/intrusive_double_list.h>: a list whose links are inside its objects.

#pragma once

#include <fbl/internal/list.h>

namespace fbl {
namespace internal {
struct DoublyLinked;
}  // namespace internal

template <typename Ptr, NodeOptions Options = NodeOptions::None>
using DoublyLinkedListNodeState = internal::NodeState<Ptr, Options>;

template <typename Ptr, NodeOptions Options = NodeOptions::None, typename Tag = DefaultObjectTag>
struct DoublyLinkedListable : internal::Listable<internal::DoublyLinked, Ptr, Options, Tag> {};

template <typename Ptr, typename Tag, NodeOptions Options = NodeOptions::None>
using TaggedDoublyLinkedListable = DoublyLinkedListable<Ptr, Options, Tag>;

template <typename Ptr, typename Tag = DefaultObjectTag>
using DefaultDoublyLinkedListTraits = internal::ListableTraits<internal::DoublyLinked, Tag>;

template <typename Ptr, typename Tag = DefaultObjectTag, SizeOrder Order = SizeOrder::N,
          typename Traits = DefaultDoublyLinkedListTraits<Ptr, Tag>>
using DoublyLinkedList = internal::List<Ptr, Order, Traits>;

template <typename Ptr, typename Tag = DefaultObjectTag,
          typename Traits = DefaultDoublyLinkedListTraits<Ptr, Tag>>
using SizedDoublyLinkedList = DoublyLinkedList<Ptr, Tag, SizeOrder::Constant, Traits>;

template <typename Ptr, typename Tag>
using TaggedDoublyLinkedList = DoublyLinkedList<Ptr, Tag>;

// `Traits::node_state(object)` names the links.
template <typename Ptr, typename Traits, SizeOrder Order = SizeOrder::N>
using DoublyLinkedListCustomTraits = DoublyLinkedList<Ptr, DefaultObjectTag, Order, Traits>;

}  // namespace fbl
