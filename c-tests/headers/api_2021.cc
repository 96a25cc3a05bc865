// A C++ program of 2021.

#define ZIRCONIA_API 2021

#include <zircon/fidl.h>
#include <zircon/syscalls/clock.h>
#include <zircon/syscalls/debug.h>
#include <zircon/threads.h>
#include <string_view>

#include "test.h"

static_assert(ZX_CLOCK_UTC == 1 && ZX_INFO_PROCESS == 3);
static_assert(offsetof(zx_clock_details_v1_t, mono_to_synthetic) == 40);
static_assert(offsetof(zx_info_maps_t, u.mapping.committed_pages) == 88);
static_assert(offsetof(fidl_epitaph_t, hdr.flags[2]) == 6 && sizeof(fidl_epitaph_t) == 24);
static_assert(sizeof(struct zx_thread_state_general_regs) == 160);
static_assert(zx_duration_from_timespec({1, 2}) == ZX_SEC(1) + 2);

static zx_info_process_t info_of(zx_handle_t process) {
  zx_info_process_t info;
  ASSERT_OK(zx_object_get_info(process, ZX_INFO_PROCESS, &info, sizeof(info), nullptr, nullptr));
  return info;
}

TEST(process_info_has_booleans) {
  const zx_info_process_t running = info_of(zx_process_self());
  EXPECT_TRUE(running.started && !running.exited && !running.debugger_attached);

  zx_handle_t process, vmar;
  ASSERT_OK(zx_process_create(zx_job_default(), "idle", 4, 0, &process, &vmar));
  EXPECT_FALSE(info_of(process).started);
  ASSERT_OK(zx_task_kill(process));
  ASSERT_OK(zx_object_wait_one(process, ZX_TASK_TERMINATED, ZX_TIME_INFINITE, nullptr));
  EXPECT_TRUE(info_of(process).exited);
  EXPECT_EQ(info_of(process).return_code, ZX_TASK_RETCODE_SYSCALL_KILL);
}

TEST(a_string_view_converts) {
  const std::string_view text = zx_string_view_t{"abcdef", 3};
  EXPECT_TRUE(text == "abc");
}

TEST(a_native_thread_has_a_handle) {
  EXPECT_EQ(native_thread_get_zx_handle(pthread_self()), zx_thread_self());
}
