// The parts of the headers that are written in C: macros and inline functions.

#define ZX_ASSERT_LEVEL 1

#include <limits.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <zircon/assert.h>
#include <zircon/fidl.h>
#include <zircon/processargs.h>
#include <zircon/sanitizer.h>
#include <zircon/syscalls-next.h>
#include <zircon/syscalls/clock.h>
#include <zircon/threads.h>

#include "test.h"

#if ZX_ERR_TIMED_OUT != -21 || PA_FD != 0x30 || ZX_TIME_INFINITE < 0 || PAGE_SIZE != ZX_PAGE_SIZE
#error "the preprocessor cannot read the constants"
#endif
#if !FUCHSIA_API_LEVEL_AT_LEAST(HEAD) || FUCHSIA_API_LEVEL_AT_MOST(NEXT) || \
    FUCHSIA_API_LEVEL_LESS_THAN(27) || !FUCHSIA_API_LEVEL_LESS_THAN(PLATFORM)
#error "the API level is not HEAD"
#endif

#define HAS_TYPE(value, type) __builtin_types_compatible_p(__typeof__(value), type)

TEST(constants_have_their_types) {
  EXPECT_TRUE(HAS_TYPE(ZX_ERR_IO, zx_status_t));
  EXPECT_TRUE(HAS_TYPE(ZX_RIGHT_READ, zx_rights_t));
  EXPECT_TRUE(HAS_TYPE(ZX_KOID_INVALID, zx_koid_t));
  EXPECT_TRUE(HAS_TYPE(ZX_MAX_NAME_LEN, size_t));
  EXPECT_TRUE(HAS_TYPE(ZX_TASK_RETCODE_SYSCALL_KILL, int64_t));
  EXPECT_TRUE(HAS_TYPE(ZX_PAGER_VMO_READ, uint16_t));
  EXPECT_TRUE(HAS_TYPE(ZX_CPU_SET_MAX_CPUS, int));
  EXPECT_TRUE(HAS_TYPE(ZX_SEC(1), zx_duration_t));
}

TEST(time_arithmetic_saturates) {
  static const zx_duration_t kConstant = ZX_HOUR(2) + ZX_MIN(1) + ZX_USEC(3);
  EXPECT_EQ(kConstant, 7260000003000);
  volatile int64_t huge = INT64_MAX / 2;
  EXPECT_EQ(ZX_MSEC(huge), ZX_TIME_INFINITE);
  EXPECT_EQ(ZX_SEC(-huge), ZX_TIME_INFINITE_PAST);
  EXPECT_EQ(zx_time_add_duration(5, -7), -2);
  EXPECT_EQ(zx_time_add_duration(ZX_TIME_INFINITE, 1), ZX_TIME_INFINITE);
  EXPECT_EQ(zx_time_add_duration(ZX_TIME_INFINITE_PAST, -1), ZX_TIME_INFINITE_PAST);
  EXPECT_EQ(zx_time_sub_time(0, ZX_TIME_INFINITE_PAST), ZX_TIME_INFINITE);
  EXPECT_EQ(zx_time_sub_duration(-2, ZX_TIME_INFINITE), ZX_TIME_INFINITE_PAST);
  EXPECT_EQ(zx_duration_mul_int64(ZX_TIME_INFINITE_PAST, -1), ZX_TIME_INFINITE);
  const struct timespec split = zx_timespec_from_duration(ZX_MSEC(2500));
  EXPECT_EQ(split.tv_sec, 2);
  EXPECT_EQ(zx_duration_from_timespec(split), 2500000000);
}

TEST(fields_are_packed_and_unpacked) {
  EXPECT_EQ(PA_HND(PA_FD, 0x8002), 0x80020030);
  EXPECT_EQ(PA_HND_TYPE(0x80020030), PA_FD);
  EXPECT_EQ(PA_HND_ARG(0x80020030), 0x8002);
  EXPECT_EQ(ZX_CLOCK_ARGS_VERSION(2), 0x0800000000000000);
  EXPECT_EQ(ZX_THREAD_STATE_BASIC(ZX_THREAD_STATE_BLOCKED_PORT), ZX_THREAD_STATE_BLOCKED);
  EXPECT_TRUE(ZX_EXCP_IS_ARCH(ZX_EXCP_GENERAL) && !ZX_EXCP_IS_ARCH(ZX_EXCP_POLICY_ERROR));
  EXPECT_EQ(FIDL_ALIGN(17), 24);
  EXPECT_EQ(FIDL_ALIGN(16), 16);
}

TEST(bind_state_takes_two_arguments_or_three) {
  zx_handle_t vmo;
  const zx_status_t status = zx_restricted_bind_state(~0u, &vmo);
  EXPECT_LT(status, ZX_OK);
  EXPECT_STATUS(zx_restricted_bind_state(~0u, &vmo, NULL), status);
}

static void fail_assertion(void* fd) {
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  dup2(*(int*)fd, STDERR_FILENO);
  ZX_ASSERT_MSG(7 % 2 == 0, "%s %d %.1f", "odd", 7, 3.5);
}

TEST(a_failed_assertion_prints_and_aborts) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  EXPECT_EQ(test_wait(test_fork(fail_assertion, &ends[1])), -SIGABRT);
  char text[1024] = "";
  ASSERT_GT(read(ends[0], text, sizeof(text) - 1), 0);
  EXPECT_EQ(strstr(text, "ASSERT FAILED at ("), text);
  EXPECT_STREQ(strstr(text, "): "), "): 7 % 2 == 0\nodd 7 3.5\n");
}

TEST(debug_assertions_are_not_evaluated) {
  int count = 0;
  ZX_ASSERT(++count);
  ZX_DEBUG_ASSERT(++count == 0);
  ZX_DEBUG_ASSERT_MSG(++count == 0, "never");
  ZX_DEBUG_ASSERT_COND(undeclared);
  EXPECT_EQ(count, 1);
}

static void log_two_lines(void* fd) {
  dup2(*(int*)fd, STDERR_FILENO);
  __sanitizer_log_write("one, cut short", 3);
  __sanitizer_log_write("two\n", 4);
}

TEST(the_sanitizer_log_gets_whole_lines) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  EXPECT_EQ(test_wait(test_fork(log_two_lines, &ends[1])), 0);
  char text[32] = "";
  ASSERT_GT(read(ends[0], text, sizeof(text) - 1), 0);
  EXPECT_STREQ(text, "one\ntwo\n");
}

static mtx_t lock = MTX_INIT;

static int read_own_name(void* name) {
  EXPECT_EQ(mtx_trylock(&lock), thrd_busy);
  return zx_object_get_property(zx_thread_self(), ZX_PROP_NAME, name, ZX_MAX_NAME_LEN);
}

TEST(a_thread_starts_with_its_name) {
  ASSERT_EQ(mtx_lock(&lock), thrd_success);
  thrd_t thread;
  char name[ZX_MAX_NAME_LEN];
  int status;
  ASSERT_OK(
      thrd_status_to_zx_status(thrd_create_with_name(&thread, read_own_name, name, "reader")));
  ASSERT_EQ(thrd_join(thread, &status), thrd_success);
  EXPECT_OK(status);
  EXPECT_STREQ(name, "reader");
}
