// lib/fit and lib/stdcompat.

#include <lib/fit/defer.h>
#include <lib/fit/function.h>
#include <lib/fit/result.h>
#include <lib/stdcompat/bit.h>
#include <lib/stdcompat/source_location.h>

#include <array>
#include <string>

#include "../support.h"

static_assert(!std::is_copy_constructible_v<fit::closure>);
static_assert(!std::is_constructible_v<fit::closure, fit::callback<void()>>);
static_assert(std::is_constructible_v<fit::callback<void()>, fit::closure>);
static_assert(!std::is_constructible_v<fit::function<int()>, void (*)()>);
static_assert(std::is_same_v<fit::callable_traits<fit::function<int(char)>>::args::at<0>, char>);
static_assert(fit::is_callable<fit::closure>::value && !fit::is_callable<int>::value);
static_assert(sizeof(fit::nullable<int*>) == sizeof(int*));
static_assert(std::is_trivially_copyable_v<fit::result<int, char>>);
static_assert(!std::is_copy_constructible_v<fit::result<int, std::unique_ptr<int>>>);
static_assert(cpp23::byteswap(uint32_t{0x01020304}) == 0x04030201);
static_assert(cpp20::source_location::current().line() == __LINE__);

TEST(functions_own_small_and_large_targets) {
  Tokens tokens;
  fit::function<int(int)> small = [token = tokens.take()](int n) { return n + 1; };
  fit::function<int(int)> large = [token = tokens.take(), sums = std::array<int, 64>{}](
                                      int n) mutable { return sums[63] += n; };
  EXPECT_EQ(large(5), 5);
  small.swap(large);
  EXPECT_EQ(small(5), 10);
  EXPECT_EQ(large(5), 6);
  EXPECT_EQ(tokens.alive(), 2);
  small = std::move(large);
  EXPECT_TRUE(large == nullptr && small != nullptr);
  EXPECT_EQ(tokens.alive(), 1);
  small = nullptr;
  EXPECT_EQ(tokens.alive(), 0);
  EXPECT_TRUE(aborts([&] { small(1); }));
}

TEST(null_targets_make_empty_functions) {
  EXPECT_FALSE(fit::closure(static_cast<void (*)()>(nullptr)));
  EXPECT_FALSE(fit::closure(std::function<void()>()));
  EXPECT_FALSE(fit::closure(fit::inline_function<void(), 64>()));
  EXPECT_FALSE(fit::closure().share());
}

TEST(a_function_can_be_replaced_by_one_that_its_target_owns) {
  struct Outer {
    int operator()() { return 1; }
    fit::function<int()> inner;
  };
  fit::function<int()> function = Outer{[] { return 2; }};
  function = std::move(function.target<Outer>()->inner);
  EXPECT_EQ(function(), 2);
}

TEST(shared_functions_have_one_target) {
  Tokens tokens;
  fit::function<int()> first = [token = tokens.take(), n = 0]() mutable { return ++n; };
  auto second = first.share(), third = second.share();
  EXPECT_EQ(first(), 1);
  first = nullptr;
  EXPECT_EQ(second(), 2);
  EXPECT_EQ(third(), 3);
  second = nullptr;
  EXPECT_EQ(tokens.alive(), 1);
  third = {};
  EXPECT_EQ(tokens.alive(), 0);
}

TEST(a_callback_is_spent_for_all_who_share_it) {
  Tokens tokens;
  fit::callback<int(std::unique_ptr<int>)> first;
  first = [&first, token = tokens.take()](std::unique_ptr<int> n) { return first ? 0 : *n; };
  auto second = first.share();
  EXPECT_EQ(second(std::make_unique<int>(4)), 4);
  EXPECT_FALSE(first || second);
  EXPECT_EQ(tokens.alive(), 0);
  EXPECT_TRUE(aborts([&] { first(nullptr); }));
}

TEST(members_can_be_bound) {
  struct Sum {
    int Add(int n) { return total += n; }
    const int& Get() const { return total; }
    int total = 0;
  } sum;
  fit::inline_function<int(int), sizeof(void*)> add = fit::bind_member<&Sum::Add>(&sum);
  add(3);
  EXPECT_EQ(fit::bind_member(&sum, &Sum::Add)(4), 7);
  EXPECT_EQ(&fit::bind_member<&Sum::Get>(&sum)(), &sum.total);
}

TEST(deferred_actions_run_once_unless_canceled) {
  std::string log;
  {
    auto first = fit::defer([&] { log += "a"; });
    auto moved = std::move(first);
    auto canceled = fit::defer([&] { log += "b"; });
    canceled.cancel();
    fit::deferred_callback replaced = fit::defer_callback([&] { log += "c"; });
    replaced = fit::defer_callback([&] { log += "d"; });
    log += "e";
    replaced = [&] { log += "D"; };
    replaced.call();
    EXPECT_FALSE(first || canceled || replaced || fit::defer(fit::closure()));
  }
  EXPECT_STREQ(log.c_str(), "ceDa");
}

TEST(results_hold_one_side) {
  fit::result<std::string, std::unique_ptr<std::string>> good =
      fit::ok(std::make_unique<std::string>("four"));
  EXPECT_EQ(good->size(), 4);
  EXPECT_TRUE(aborts([&] { good.error_value(); }));

  fit::result<std::string, long> bad = fit::result<const char*, int>(fit::error("no"));
  bad += fit::error(" way");
  EXPECT_STREQ(bad.error_value().c_str(), "no way");
  EXPECT_EQ(bad.value_or(8), 8);
  EXPECT_EQ(bad.map_error([](const std::string& text) { return text.size(); }).error_value(), 6);
  EXPECT_TRUE(aborts([&] { *bad; }));

  constexpr fit::result<int, int> three = fit::ok(3), error = fit::error(3);
  static_assert(three == 3 && error != 3 && three == fit::ok() && error == fit::failed());
  static_assert(error < three && three < 4 && three != error);
  constexpr fit::result<fit::failed> plain = fit::failed();
  static_assert(plain.is_error());
  constexpr fit::result<long> widened = fit::result<int>(fit::ok());
  static_assert(widened.is_ok());
}

TEST(nullables_are_empty_or_not) {
  int number = 0;
  fit::nullable<int*> pointer;
  fit::nullable<int> plain(0);
  EXPECT_TRUE(pointer == nullptr && plain != nullptr && plain == 0);
  pointer = &number;
  plain.reset();
  EXPECT_EQ(*pointer, &number);
  EXPECT_EQ(plain.value_or(5), 5);
}
