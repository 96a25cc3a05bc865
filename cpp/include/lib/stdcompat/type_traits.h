// <lib/stdcompat/type_traits.h>: <type_traits> under the names of the standards that added to it.

#pragma once

#include <type_traits>

namespace cpp17 {
using std::bool_constant;
using std::conjunction;
using std::conjunction_v;
using std::disjunction;
using std::disjunction_v;
using std::invoke_result;
using std::invoke_result_t;
using std::is_arithmetic_v;
using std::is_array_v;
using std::is_base_of_v;
using std::is_class_v;
using std::is_const_v;
using std::is_constructible_v;
using std::is_convertible_v;
using std::is_enum_v;
using std::is_floating_point_v;
using std::is_function_v;
using std::is_integral_v;
using std::is_invocable;
using std::is_invocable_r;
using std::is_invocable_r_v;
using std::is_invocable_v;
using std::is_nothrow_invocable;
using std::is_nothrow_invocable_r;
using std::is_nothrow_invocable_r_v;
using std::is_nothrow_invocable_v;
using std::is_pointer_v;
using std::is_reference_v;
using std::is_same_v;
using std::is_signed_v;
using std::is_standard_layout_v;
using std::is_trivially_copyable_v;
using std::is_unsigned_v;
using std::is_void_v;
using std::negation;
using std::negation_v;
using std::void_t;
}  // namespace cpp17

namespace cpp20 {
using std::is_bounded_array;
using std::is_bounded_array_v;
using std::is_constant_evaluated;
using std::is_unbounded_array;
using std::is_unbounded_array_v;
using std::remove_cvref;
using std::remove_cvref_t;
using std::type_identity;
using std::type_identity_t;
}  // namespace cpp20

namespace cpp23 {

template <typename T>
inline constexpr bool is_scoped_enum_v = std::is_enum_v<T> && !std::is_convertible_v<T, int>;
template <typename T>
using is_scoped_enum = std::bool_constant<is_scoped_enum_v<T>>;

}  // namespace cpp23
