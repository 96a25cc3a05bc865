// The checks of test.h. A failed EXPECT marks the case as failed; a failed ASSERT also ends the
// process, so it works in any function and on any thread. Each argument is evaluated once.

#ifndef C_TESTS_HARNESS_CHECKS_H_
#define C_TESTS_HARNESS_CHECKS_H_

#include <zircon/types.h>

// Holds any integer or pointer, so that signed and unsigned values compare as numbers.
typedef __int128 test_number_t;

#ifdef __cplusplus
#include <initializer_list>
#include <type_traits>

template <typename T>
test_number_t test_number(T value) {
  return std::is_unsigned_v<T> ? test_number_t{(uint64_t)value} : test_number_t{(int64_t)value};
}
#else
// clang-format off
#define test_number(value) _Generic((value),               \
    unsigned long: (test_number_t)(uint64_t)(value),       \
    unsigned long long: (test_number_t)(uint64_t)(value),  \
    default: (test_number_t)(int64_t)(value))
// clang-format on
#endif

__BEGIN_CDECLS

typedef struct test_site {
  const char* file;
  int line;
  const char* text;
} test_site_t;

// Each reports a failure and returns false, or returns true.
bool test_check_true(test_site_t site, bool holds);
bool test_check_order(test_site_t site, test_number_t a, const char* relation, test_number_t b);
bool test_check_status(test_site_t site, zx_status_t actual, zx_status_t expected);
bool test_check_text(test_site_t site, const char* actual, const char* expected);
bool test_check_bytes(test_site_t site, const void* actual, const void* expected, size_t size);

// Whether a check has failed in this process, since it began or forked.
bool test_has_failed(void);
void test_forget_failures(void);
void test_abandon(void) __NO_RETURN;
// Has `describe` run after each failed check, to say how far a long test had come.
void test_on_failure(void (*describe)(void));

static inline test_site_t test_site(const char* file, int line, const char* text) {
  const test_site_t site = {file, line, text};
  return site;
}

__END_CDECLS

#define TEST_CHECK(kind, text, ...) \
  test_check_##kind(test_site(__FILE__, __LINE__, text), __VA_ARGS__)
#define TEST_ORDER(text, a, relation, b) \
  TEST_CHECK(order, text, test_number(a), relation, test_number(b))
#define TEST_REQUIRE(check) ((check) ? (void)0 : test_abandon())

#define EXPECT_TRUE(...) TEST_CHECK(true, #__VA_ARGS__, !!(__VA_ARGS__))
#define EXPECT_FALSE(...) TEST_CHECK(true, "!(" #__VA_ARGS__ ")", !(__VA_ARGS__))
#define EXPECT_NULL(a) TEST_CHECK(true, #a " == NULL", (a) == NULL)
#define EXPECT_NONNULL(a) TEST_CHECK(true, #a " != NULL", (a) != NULL)
#define EXPECT_EQ(a, b) TEST_ORDER(#a " == " #b, a, "==", b)
#define EXPECT_NE(a, b) TEST_ORDER(#a " != " #b, a, "!=", b)
#define EXPECT_LT(a, b) TEST_ORDER(#a " < " #b, a, "<", b)
#define EXPECT_LE(a, b) TEST_ORDER(#a " <= " #b, a, "<=", b)
#define EXPECT_GT(a, b) TEST_ORDER(#a " > " #b, a, ">", b)
#define EXPECT_GE(a, b) TEST_ORDER(#a " >= " #b, a, ">=", b)
#define EXPECT_OK(...) TEST_CHECK(status, #__VA_ARGS__, (__VA_ARGS__), ZX_OK)
#define EXPECT_STATUS(a, b) TEST_CHECK(status, #a, a, b)
#define EXPECT_STREQ(a, b) TEST_CHECK(text, #a, a, b)
#define EXPECT_BYTES_EQ(a, b, size) TEST_CHECK(bytes, #a " and " #b, a, b, size)

#define ASSERT_TRUE(...) TEST_REQUIRE(TEST_CHECK(true, #__VA_ARGS__, !!(__VA_ARGS__)))
#define ASSERT_FALSE(...) TEST_REQUIRE(TEST_CHECK(true, "!(" #__VA_ARGS__ ")", !(__VA_ARGS__)))
#define ASSERT_NULL(a) TEST_REQUIRE(TEST_CHECK(true, #a " == NULL", (a) == NULL))
#define ASSERT_NONNULL(a) TEST_REQUIRE(TEST_CHECK(true, #a " != NULL", (a) != NULL))
#define ASSERT_EQ(a, b) TEST_REQUIRE(TEST_ORDER(#a " == " #b, a, "==", b))
#define ASSERT_NE(a, b) TEST_REQUIRE(TEST_ORDER(#a " != " #b, a, "!=", b))
#define ASSERT_LT(a, b) TEST_REQUIRE(TEST_ORDER(#a " < " #b, a, "<", b))
#define ASSERT_LE(a, b) TEST_REQUIRE(TEST_ORDER(#a " <= " #b, a, "<=", b))
#define ASSERT_GT(a, b) TEST_REQUIRE(TEST_ORDER(#a " > " #b, a, ">", b))
#define ASSERT_GE(a, b) TEST_REQUIRE(TEST_ORDER(#a " >= " #b, a, ">=", b))
#define ASSERT_OK(...) TEST_REQUIRE(TEST_CHECK(status, #__VA_ARGS__, (__VA_ARGS__), ZX_OK))
#define ASSERT_STATUS(a, b) TEST_REQUIRE(TEST_CHECK(status, #a, a, b))
#define ASSERT_STREQ(a, b) TEST_REQUIRE(TEST_CHECK(text, #a, a, b))
#define ASSERT_BYTES_EQ(a, b, size) TEST_REQUIRE(TEST_CHECK(bytes, #a " and " #b, a, b, size))

#endif  // C_TESTS_HARNESS_CHECKS_H_
