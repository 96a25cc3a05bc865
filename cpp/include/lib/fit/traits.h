// <lib/fit/traits.h>: what a callable takes and returns.

#pragma once

#include <lib/stdcompat/type_traits.h>

#include <cstddef>
#include <tuple>
#include <type_traits>

namespace fit {

template <typename... Types>
struct parameter_pack {
  static constexpr size_t size = sizeof...(Types);
  template <size_t Index>
  using at = std::tuple_element_t<Index, std::tuple<Types...>>;
};

template <typename Callable>
struct callable_traits : callable_traits<decltype(&Callable::operator())> {};

template <typename R, typename... Args, bool NoExcept>
struct callable_traits<R(Args...) noexcept(NoExcept)> {
  using signature = R(Args...);
  using return_type = R;
  using args = parameter_pack<Args...>;
};

template <typename Function>
struct callable_traits<Function*> : callable_traits<Function> {
  using type = Function*;
};

template <typename Class, typename R, typename... Args, bool NoExcept>
struct callable_traits<R (Class::*)(Args...) noexcept(NoExcept)> : callable_traits<R(Args...)> {
  using type = Class;
};

template <typename Class, typename R, typename... Args, bool NoExcept>
struct callable_traits<R (Class::*)(Args...) const noexcept(NoExcept)>
    : callable_traits<R (Class::*)(Args...)> {};

namespace internal {

template <typename T>
concept functor = requires {
  &T::operator();
};

}  // namespace internal

template <typename T>
using is_callable =
    std::bool_constant<internal::functor<T> || std::is_member_function_pointer_v<T> ||
                       (std::is_pointer_v<T> && std::is_function_v<std::remove_pointer_t<T>>)>;

template <template <typename...> typename Expression, typename... Args>
inline constexpr bool is_detected_v = requires {
  typename Expression<Args...>;
};

template <template <typename...> typename Expression, typename... Args>
using is_detected = std::bool_constant<is_detected_v<Expression, Args...>>;

}  // namespace fit
