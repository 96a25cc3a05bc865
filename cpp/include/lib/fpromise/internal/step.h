// <lib/fpromise/internal/step.h>: turns the many shapes of a handler into one.

#pragma once

#include <lib/fpromise/internal/context.h>
#include <lib/fpromise/result.h>

#include <optional>

namespace fpromise::internal {

// The result that a handler's return value stands for. V and E fill in what it leaves open.
template <typename Returned, typename V, typename E>
struct outcome {
  using type = std::invoke_result_t<Returned&, context&>;
};
template <typename V, typename E>
struct outcome<void, V, E> {
  using type = result<V, E>;
};
template <typename V, typename E>
struct outcome<pending_result, V, E> {
  using type = result<V, E>;
};
template <typename Value, typename V, typename E>
struct outcome<ok_result<Value>, V, E> {
  using type = result<Value, E>;
};
template <typename Error, typename V, typename E>
struct outcome<error_result<Error>, V, E> {
  using type = result<V, Error>;
};
template <typename Value, typename Error, typename V, typename E>
struct outcome<result<Value, Error>, V, E> {
  using type = result<Value, Error>;
};

// A handler may leave out the context.
template <typename Handler, typename... Args>
auto call_handler(Handler& handler, context& context, Args&... args) {
  if constexpr (std::is_invocable_v<Handler&, Args&...>) {
    return handler(args...);
  } else {
    return handler(context, args...);
  }
}

// Calls a handler until it gives a result. If it returns a promise instead, that runs in its place,
// and the handler stays alive for the promise to refer to.
template <typename Handler, typename V, typename E, typename... Args>
class step {
  using returned = decltype(call_handler(std::declval<Handler&>(), std::declval<context&>(),
                                         std::declval<Args&>()...));
  static constexpr bool kDelegates =
      std::is_invocable_v<std::add_lvalue_reference_t<returned>, context&>;

 public:
  using result_type = typename outcome<returned, V, E>::type;

  explicit step(Handler handler) : handler_(std::move(handler)) {}

  result_type operator()(context& context, Args&... args) {
    if constexpr (kDelegates) {
      if (!delegate_) {
        delegate_.emplace(call_handler(handler_, context, args...));
      }
      return (*delegate_)(context);
    } else if constexpr (std::is_void_v<returned>) {
      call_handler(handler_, context, args...);
      return ok();
    } else {
      return call_handler(handler_, context, args...);
    }
  }

 private:
  Handler handler_;
  [[no_unique_address]] std::conditional_t<kDelegates, std::optional<returned>, std::monostate>
      delegate_;
};

// A step whose argument is `Input`, unless that is void.
template <typename Handler, typename V, typename E, typename Input>
struct step_for {
  using type = step<Handler, V, E, Input>;
};
template <typename Handler, typename V, typename E>
struct step_for<Handler, V, E, void> {
  using type = step<Handler, V, E>;
};

}  // namespace fpromise::internal
