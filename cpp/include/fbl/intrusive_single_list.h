// <fbl/intrusive_single_list.h>: a list whose links are inside its objects.

#pragma once

#include <fbl/internal/list.h>

namespace fbl {
namespace internal {
struct SinglyLinked;
}  // namespace internal

template <typename Ptr, NodeOptions Options = NodeOptions::None>
using SinglyLinkedListNodeState = internal::NodeState<Ptr, Options>;

template <typename Ptr, NodeOptions Options = NodeOptions::None, typename Tag = DefaultObjectTag>
struct SinglyLinkedListable : internal::Listable<internal::SinglyLinked, Ptr, Options, Tag> {};

template <typename Ptr, typename Tag, NodeOptions Options = NodeOptions::None>
using TaggedSinglyLinkedListable = SinglyLinkedListable<Ptr, Options, Tag>;

template <typename Ptr, typename Tag = DefaultObjectTag>
using DefaultSinglyLinkedListTraits = internal::ListableTraits<internal::SinglyLinked, Tag>;

template <typename Ptr, typename Tag = DefaultObjectTag, SizeOrder Order = SizeOrder::N,
          typename Traits = DefaultSinglyLinkedListTraits<Ptr, Tag>>
using SinglyLinkedList = internal::List<Ptr, Order, Traits>;

template <typename Ptr, typename Tag = DefaultObjectTag,
          typename Traits = DefaultSinglyLinkedListTraits<Ptr, Tag>>
using SizedSinglyLinkedList = SinglyLinkedList<Ptr, Tag, SizeOrder::Constant, Traits>;

template <typename Ptr, typename Tag>
using TaggedSinglyLinkedList = SinglyLinkedList<Ptr, Tag>;

// `Traits::node_state(object)` names the links.
template <typename Ptr, typename Traits, SizeOrder Order = SizeOrder::N>
using SinglyLinkedListCustomTraits = SinglyLinkedList<Ptr, DefaultObjectTag, Order, Traits>;

}  // namespace fbl
