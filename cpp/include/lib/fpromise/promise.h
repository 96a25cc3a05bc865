// <lib/fpromise/promise.h>: work that is polled until it has a result, and the ways to chain it.

#pragma once

#include <lib/fit/function.h>
#include <lib/fpromise/internal/step.h>
#include <lib/fpromise/result.h>

#include <optional>
#include <tuple>
#include <vector>

namespace fpromise {

template <typename Continuation>
class promise_impl;
template <typename Promise>
class future_impl;

// Any promise converts to these, at the price of an allocation.
template <typename V = void, typename E = void>
using promise = promise_impl<fit::function<result<V, E>(context&)>>;
template <typename V = void, typename E = void>
using future = future_impl<promise<V, E>>;

template <typename Continuation>
promise_impl<Continuation> make_promise_with_continuation(Continuation continuation) {
  return promise_impl<Continuation>(std::move(continuation));
}

// A promise is empty once it has given its result, and once another has been chained from it.
template <typename Continuation>
class promise_impl final {
 public:
  using continuation_type = Continuation;
  using result_type = std::invoke_result_t<Continuation&, context&>;
  using value_type = typename result_type::value_type;
  using error_type = typename result_type::error_type;

  promise_impl() = default;
  explicit promise_impl(std::nullptr_t) {}
  explicit promise_impl(Continuation continuation) {
    if (!fit::is_null(continuation)) {
      continuation_.emplace(std::move(continuation));
    }
  }
  promise_impl(promise_impl&& other) noexcept { take(other); }
  template <typename Other>
  requires(!std::is_same_v<Other, Continuation> && std::is_constructible_v<Continuation, Other>)
      promise_impl(promise_impl<Other> other) {
    take(other);
  }

  promise_impl& operator=(promise_impl&& other) noexcept {
    promise_impl incoming(std::move(other));
    take(incoming);
    return *this;
  }
  promise_impl& operator=(std::nullptr_t) { return *this = promise_impl(); }
  template <std::convertible_to<Continuation> Callable>
  requires(!requires { typename Callable::continuation_type; }) promise_impl& operator=(
      Callable callable) {
    return *this = promise_impl(Continuation(std::move(callable)));
  }
  void swap(promise_impl& other) { std::swap(*this, other); }
  friend void swap(promise_impl& a, promise_impl& b) { a.swap(b); }

  explicit operator bool() const { return continuation_.has_value(); }
  bool operator==(std::nullptr_t) const { return !continuation_; }

  result_type operator()(context& context) {
    ZX_ASSERT_MSG(continuation_, "the promise is empty");
    result_type result = (*continuation_)(context);
    if (result) {
      continuation_.reset();
    }
    return result;
  }

  Continuation take_continuation() {
    ZX_ASSERT_MSG(continuation_, "the promise is empty");
    Continuation taken = std::move(*continuation_);
    continuation_.reset();
    return taken;
  }

  // A handler takes an optional context, then a reference to its input, if there is one. It returns
  // nothing, a result or one of its three makers, or another promise.
  template <typename Handler>
  auto then(Handler handler) {
    return chain(internal::step<Handler, void, void, result_type>(std::move(handler)));
  }

  template <typename Handler>
  auto and_then(Handler handler) {
    using step = typename internal::step_for<Handler, void, error_type, value_type>::type;
    return chain([next = step(std::move(handler))](context& context, result_type& prior) mutable ->
                 typename step::result_type {
                   if (prior.is_error()) {
                     return prior.take_error_result();
                   }
                   if constexpr (std::is_void_v<value_type>) {
                     return next(context);
                   } else {
                     return next(context, prior.value());
                   }
                 });
  }

  template <typename Handler>
  auto or_else(Handler handler) {
    using step = typename internal::step_for<Handler, value_type, void, error_type>::type;
    return chain([next = step(std::move(handler))](context& context, result_type& prior) mutable ->
                 typename step::result_type {
                   if (prior.is_ok()) {
                     return prior.take_ok_result();
                   }
                   if constexpr (std::is_void_v<error_type>) {
                     return next(context);
                   } else {
                     return next(context, prior.error());
                   }
                 });
  }

  // Passes the result on, after the handler has seen or changed it.
  template <typename Handler>
  auto inspect(Handler handler) {
    return chain([handler = std::move(handler)](context& context, result_type& prior) mutable {
      internal::call_handler(handler, context, prior);
      return std::move(prior);
    });
  }

  auto discard_result() {
    return chain([](context&, result_type&) { return result<>(ok()); });
  }

  template <typename Wrapper, typename... Args>
  decltype(auto) wrap_with(Wrapper& wrapper, Args... args) {
    return wrapper.wrap(std::move(*this), std::move(args)...);
  }

  promise<value_type, error_type> box() { return std::move(*this); }

 private:
  template <typename Other>
  void take(promise_impl<Other>& other) {
    if (other) {
      continuation_.emplace(other.take_continuation());
    } else {
      continuation_.reset();
    }
  }

  // The result stays alive for as long as `next` does.
  template <typename Next>
  auto chain(Next next) {
    ZX_ASSERT_MSG(continuation_, "the promise is empty");
    using next_result = std::invoke_result_t<Next&, context&, result_type&>;
    return make_promise_with_continuation([prior = future_impl<promise_impl>(std::move(*this)),
                                           next = std::move(next)](context& context) mutable {
      return prior(context) ? next(context, prior.result()) : next_result();
    });
  }

  std::optional<Continuation> continuation_;
};

enum class future_state { empty, pending, ok, error };

// Runs a promise, and keeps its result.
template <typename Promise>
class future_impl final {
 public:
  using promise_type = Promise;
  using result_type = typename Promise::result_type;
  using value_type = typename Promise::value_type;
  using error_type = typename Promise::error_type;

  future_impl() = default;
  future_impl(std::nullptr_t) {}
  explicit future_impl(Promise promise) : promise_(std::move(promise)) {}
  explicit future_impl(result_type result) : result_(std::move(result)) {}
  future_impl& operator=(std::nullptr_t) { return *this = future_impl(); }
  future_impl& operator=(Promise promise) { return *this = future_impl(std::move(promise)); }
  future_impl& operator=(result_type result) { return *this = future_impl(std::move(result)); }
  void swap(future_impl& other) { std::swap(*this, other); }
  friend void swap(future_impl& a, future_impl& b) { a.swap(b); }

  // Returns is_ready().
  bool operator()(context& context) {
    if (promise_) {
      result_ = promise_(context);
    }
    return is_ready();
  }

  bool is_pending() const { return bool(promise_); }
  bool is_ready() const { return bool(result_); }
  bool is_empty() const { return !is_pending() && !is_ready(); }
  bool is_ok() const { return result_.is_ok(); }
  bool is_error() const { return result_.is_error(); }
  explicit operator bool() const { return !is_empty(); }
  bool operator==(std::nullptr_t) const { return is_empty(); }
  future_state state() const {
    if (is_ready()) {
      return is_ok() ? future_state::ok : future_state::error;
    }
    return is_pending() ? future_state::pending : future_state::empty;
  }

  const Promise& promise() const { return promise_; }
  result_type& result() { return result_; }
  const result_type& result() const { return result_; }
  auto& value() { return result_.value(); }
  const auto& value() const { return result_.value(); }
  auto& error() { return result_.error(); }
  const auto& error() const { return result_.error(); }

  Promise take_promise() { return std::move(promise_); }
  result_type take_result() { return std::move(result_); }
  value_type take_value() { return result_.take_value(); }
  error_type take_error() { return result_.take_error(); }
  ok_result<value_type> take_ok_result() { return result_.take_ok_result(); }
  error_result<error_type> take_error_result() { return result_.take_error_result(); }

 private:
  Promise promise_;
  result_type result_;
};

template <typename Promise>
future_impl<Promise> make_future(Promise promise) {
  return future_impl<Promise>(std::move(promise));
}

template <typename Handler>
auto make_promise(Handler handler) {
  return make_promise_with_continuation(internal::step<Handler, void, void>(std::move(handler)));
}

template <typename V = void, typename E = void>
auto make_result_promise(result<V, E> ready) {
  return make_promise_with_continuation(
      [ready = std::move(ready)](context&) mutable { return std::move(ready); });
}
template <typename V = void, typename E = void>
auto make_result_promise(ok_result<V> ready) {
  return make_result_promise(result<V, E>(std::move(ready)));
}
template <typename V = void, typename E = void>
auto make_result_promise(error_result<E> ready) {
  return make_result_promise(result<V, E>(std::move(ready)));
}
template <typename V = void, typename E = void>
auto make_result_promise(pending_result) {
  return make_result_promise(result<V, E>());
}

template <typename... Value>
auto make_ok_promise(Value... value) {
  return make_result_promise(ok_result<Value...>(std::move(value)...));
}
template <typename... Error>
auto make_error_promise(Error... reason) {
  return make_result_promise(error_result<Error...>(std::move(reason)...));
}

// These run promises side by side, and succeed with all of their results.
template <typename... Promises>
auto join_promises(Promises... promises) {
  using results = std::tuple<typename Promises::result_type...>;
  return make_promise([futures = std::tuple<future_impl<Promises>...>(
                           make_future(std::move(promises))...)](context& context) mutable {
    return std::apply(
        [&](auto&... each) -> result<results> {
          bool all_ready = true;
          ((all_ready &= each(context)), ...);
          if (!all_ready) {
            return pending();
          }
          return ok(results(each.take_result()...));
        },
        futures);
  });
}

template <typename V, typename E>
auto join_promise_vector(std::vector<promise<V, E>> promises) {
  using results = std::vector<result<V, E>>;
  results unfinished(promises.size());
  return make_promise([promises = std::move(promises),
                       all = std::move(unfinished)](context& context) mutable -> result<results> {
    bool all_ready = true;
    for (size_t i = 0; i < all.size(); i++) {
      if (!all[i] && !(all[i] = promises[i](context))) {
        all_ready = false;
      }
    }
    if (!all_ready) {
      return pending();
    }
    return ok(std::move(all));
  });
}

// A promise whose result nobody wants.
class pending_task final {
 public:
  using promise_type = promise<>;

  pending_task() = default;
  pending_task(promise_type work) : work_(std::move(work)) {}
  template <typename Continuation>
  pending_task(promise_impl<Continuation> work) {
    if (work) {
      work_ = work.discard_result();
    }
  }

  explicit operator bool() const { return bool(work_); }
  // Returns whether the task is finished.
  bool operator()(context& context) { return bool(work_(context)); }
  promise_type take_promise() { return std::move(work_); }

 private:
  promise_type work_;
};

class executor {
 public:
  virtual ~executor() = default;
  // Any thread may call this.
  virtual void schedule_task(pending_task task) = 0;
};

}  // namespace fpromise
