// What can be asked about a FIDL type at compile time.

#pragma once

#include <lib/fidl/cpp/wire/array.h>
#include <lib/fidl/cpp/wire/internal/coding.h>
#include <lib/fidl/cpp/wire/object_view.h>
#include <lib/fidl/cpp/wire/optional.h>
#include <lib/fidl/cpp/wire/string_view.h>
#include <lib/zx/object.h>

#include <type_traits>

namespace fidl {
namespace internal {

// Each generated struct, table and union names one of these as `Layout_`.
template <const Type& Coding, Kind Which, bool Resource>
struct Layout {
  static constexpr const Type& kType = Coding;
  static constexpr Kind kKind = Which;
  static constexpr bool kIsResource = Resource;
};

template <typename T, Kind Which>
concept IsLayout = T::Layout_::kKind == Which;

}  // namespace internal

template <typename T>
struct IsStruct : std::bool_constant<internal::IsLayout<T, internal::Kind::kStruct>> {};
template <typename T>
struct IsTable : std::bool_constant<internal::IsLayout<T, internal::Kind::kTable>> {};
template <typename T>
struct IsUnion : std::bool_constant<internal::IsLayout<T, internal::Kind::kUnion>> {};
template <typename T>
struct IsFidlObject : std::disjunction<IsStruct<T>, IsTable<T>, IsUnion<T>> {};

template <typename T>
struct IsStringView : std::is_same<std::remove_const_t<T>, StringView> {};
template <typename T>
struct IsVectorView : std::false_type {};
template <typename T>
struct IsVectorView<VectorView<T>> : std::true_type {};

template <typename T>
        struct IsResource : std::bool_constant < std::is_base_of_v<zx::object_base, T> ||
    requires {
  requires T::Layout_::kIsResource;
} || requires(T end) {
  end.TakeChannel();
}
> {};
template <typename T>
struct IsResource<VectorView<T>> : IsResource<T> {};
template <typename T>
struct IsResource<ObjectView<T>> : IsResource<T> {};
template <typename T>
struct IsResource<WireOptional<T>> : IsResource<T> {};
template <typename T, size_t N>
struct IsResource<Array<T, N>> : IsResource<T> {};

}  // namespace fidl
