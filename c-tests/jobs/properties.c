// The rights and the values of properties.

#include <lib/fdio/io.h>
#include <zircon/dlfcn.h>
#include <zircon/syscalls/iommu.h>

#include "support.h"

#define GET(type, handle, property)                                               \
  ({                                                                              \
    type value_;                                                                  \
    ASSERT_OK(zx_object_get_property(handle, property, &value_, sizeof(value_))); \
    value_;                                                                       \
  })
#define SET(type, handle, property, value) \
  zx_object_set_property(handle, property, &(type){value}, sizeof(type))

TEST(whatever_has_a_name_can_be_given_another) {
  zx_handle_t root = zx_take_startup_handle(PA_RESOURCE), vmo, iommu, bti;
  ASSERT_OK(zx_vmo_create(0, 0, &vmo));
  ASSERT_OK(zx_iommu_create(root, ZX_IOMMU_TYPE_STUB, "", 1, &iommu));
  ASSERT_OK(zx_bti_create(iommu, 0, 0, &bti));
  zx_handle_t named[] = {zx_job_default(), zx_process_self(), zx_thread_self(), vmo, bti};
  const char text[] = "only thirty-one bytes of a name are kept";
  for (size_t i = 0; i < countof(named); i++) {
    char name[ZX_MAX_NAME_LEN];
    ASSERT_OK(zx_object_set_property(named[i], ZX_PROP_NAME, text, sizeof(text)));
    ASSERT_OK(zx_object_get_property(named[i], ZX_PROP_NAME, name, sizeof(name)));
    EXPECT_STREQ(name, "only thirty-one bytes of a name");
    ASSERT_OK(zx_object_set_property(named[i], ZX_PROP_NAME, text, 4));
    ASSERT_OK(zx_object_get_property(named[i], ZX_PROP_NAME, name, sizeof(name)));
    EXPECT_STREQ(name, "only");
  }
  // A resource is named as it is made, and no handle to one has the right to change that.
  EXPECT_STATUS(zx_object_set_property(root, ZX_PROP_NAME, text, 4), ZX_ERR_ACCESS_DENIED);
}

static void do_nothing(__UNUSED void* unused) {}

TEST(a_thread_that_has_exited_has_no_name) {
  char name[ZX_MAX_NAME_LEN];
  ASSERT_OK(
      zx_object_get_property(new_thread(zx_process_self()), ZX_PROP_NAME, name, sizeof(name)));
  EXPECT_STREQ(name, "raw");
  test_thread_t* thread = test_thread_start(do_nothing, NULL);
  await_signals(thread->handle, ZX_THREAD_TERMINATED);
  EXPECT_STATUS(zx_object_get_property(thread->handle, ZX_PROP_NAME, name, sizeof(name)),
                ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_object_set_property(thread->handle, ZX_PROP_NAME, "late", 4), ZX_ERR_BAD_STATE);
  test_thread_join(thread);
}

TEST(getting_and_setting_each_take_a_right_a_buffer_and_a_known_property) {
  zx_handle_t job = zx_job_default();
  zx_handle_t getter = duplicate(job, ZX_RIGHT_GET_PROPERTY);
  zx_handle_t setter = duplicate(job, ZX_RIGHT_SET_PROPERTY);
  char name[ZX_MAX_NAME_LEN] = "";
  const struct {
    zx_handle_t handle;
    uint32_t property;
    void* value;
    zx_status_t get, set;
  } cases[] = {
      {getter, ZX_PROP_NAME, name, ZX_OK, ZX_ERR_ACCESS_DENIED},
      {setter, ZX_PROP_NAME, name, ZX_ERR_ACCESS_DENIED, ZX_OK},
      {ZX_HANDLE_INVALID, ZX_PROP_NAME, name, ZX_ERR_BAD_HANDLE, ZX_ERR_BAD_HANDLE},
      {job, ZX_PROP_NAME, NULL, ZX_ERR_INVALID_ARGS, ZX_ERR_INVALID_ARGS},
      {job, ZX_PROP_NAME, BAD_POINTER, ZX_ERR_INVALID_ARGS, ZX_ERR_INVALID_ARGS},
      {job, 999, name, ZX_ERR_NOT_SUPPORTED, ZX_ERR_NOT_SUPPORTED},
      {job, ZX_PROP_JOB_KILL_ON_OOM, (size_t[4]){0}, ZX_ERR_NOT_SUPPORTED, ZX_OK},
      {zx_process_self(), ZX_PROP_PROCESS_VDSO_BASE_ADDRESS, name, ZX_OK, ZX_ERR_INVALID_ARGS},
  };
  for (size_t i = 0; i < countof(cases); i++) {
    EXPECT_STATUS(zx_object_get_property(cases[i].handle, cases[i].property, cases[i].value, 32),
                  cases[i].get);
    EXPECT_STATUS(zx_object_set_property(cases[i].handle, cases[i].property, cases[i].value, 32),
                  cases[i].set);
  }
}

TEST(a_job_opts_in_and_out_of_dying_for_memory) {
  zx_handle_t job = new_job(zx_job_default());
  EXPECT_FALSE(GET_INFO(zx_info_job_t, job, ZX_INFO_JOB).kill_on_oom);
  ASSERT_OK(SET(size_t, job, ZX_PROP_JOB_KILL_ON_OOM, 1));
  EXPECT_STATUS(SET(size_t, job, ZX_PROP_JOB_KILL_ON_OOM, 2), ZX_ERR_INVALID_ARGS);
  EXPECT_TRUE(GET_INFO(zx_info_job_t, job, ZX_INFO_JOB).kill_on_oom);
  ASSERT_OK(SET(size_t, job, ZX_PROP_JOB_KILL_ON_OOM, 0));
  EXPECT_FALSE(GET_INFO(zx_info_job_t, job, ZX_INFO_JOB).kill_on_oom);
}

TEST(a_stream_says_whether_it_appends) {
  zx_handle_t vmo, stream;
  ASSERT_OK(zx_vmo_create(0, 0, &vmo));
  ASSERT_OK(zx_stream_create(ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND, vmo, 0, &stream));
  EXPECT_EQ(GET(uint8_t, stream, ZX_PROP_STREAM_MODE_APPEND), 1);
  ASSERT_OK(SET(uint8_t, stream, ZX_PROP_STREAM_MODE_APPEND, 0));
  EXPECT_EQ(GET(uint8_t, stream, ZX_PROP_STREAM_MODE_APPEND), 0);
}

static void hit_breakpoint(__UNUSED void* unused) { __asm__ volatile("int3"); }

TEST(an_exception_keeps_only_a_sound_answer_and_a_second_chance_can_be_taken_back) {
  const uint32_t state = ZX_PROP_EXCEPTION_STATE, strategy = ZX_PROP_EXCEPTION_STRATEGY;
  zx_handle_t debugger = listen_to(zx_process_self(), ZX_EXCEPTION_CHANNEL_DEBUGGER);
  zx_handle_t last_resort = listen_to(zx_job_default(), 0);
  pthread_t thread;
  ASSERT_EQ(pthread_create(&thread, NULL, (void* (*)(void*))(void*)hit_breakpoint, NULL), 0);
  zx_handle_close(next_exception(debugger, ZX_EXCP_THREAD_STARTING));
  zx_handle_t exception = next_exception(debugger, ZX_EXCP_SW_BREAKPOINT);
  EXPECT_EQ(GET(uint32_t, exception, state), ZX_EXCEPTION_STATE_TRY_NEXT);
  EXPECT_EQ(GET(uint32_t, exception, strategy), ZX_EXCEPTION_STRATEGY_FIRST_CHANCE);
  ASSERT_OK(SET(uint32_t, exception, state, ZX_EXCEPTION_STATE_HANDLED));
  ASSERT_OK(SET(uint32_t, exception, strategy, ZX_EXCEPTION_STRATEGY_SECOND_CHANCE));
  EXPECT_STATUS(SET(uint32_t, exception, state, 3), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(SET(uint32_t, exception, strategy, 2), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(GET(uint32_t, exception, state), ZX_EXCEPTION_STATE_HANDLED);
  EXPECT_EQ(GET(uint32_t, exception, strategy), ZX_EXCEPTION_STRATEGY_SECOND_CHANCE);

  ASSERT_OK(SET(uint32_t, exception, strategy, ZX_EXCEPTION_STRATEGY_FIRST_CHANCE));
  answer(exception, ZX_EXCEPTION_STATE_TRY_NEXT);
  exception = next_exception(last_resort, ZX_EXCP_SW_BREAKPOINT);
  zx_handle_close(debugger);
  answer(exception, ZX_EXCEPTION_STATE_HANDLED);
  pthread_join(thread, NULL);
}

ROLE(load_twice) {
  Dl_info library;
  zx_handle_t vmo;
  ASSERT_NE(dladdr(zx_handle_close, &library), 0);
  ASSERT_OK(fdio_get_vmo_exec(open(library.dli_fname, O_RDONLY), &vmo));
  EXPECT_NULL(dlopen_vmo(ZX_HANDLE_INVALID, RTLD_NOW));
  EXPECT_NONNULL(dlopen_vmo(vmo, RTLD_NOW));
  EXPECT_NONNULL(dlopen_vmo(vmo, RTLD_NOW));
}

TEST(a_debugger_can_have_a_program_stop_as_it_is_loaded_and_as_it_loads) {
  const uint32_t property = ZX_PROP_PROCESS_BREAK_ON_LOAD;
  zx_handle_t job = new_job(zx_job_default());
  zx_handle_t starts = listen_to(job, ZX_EXCEPTION_CHANNEL_DEBUGGER);
  zx_handle_t process = start_in(job, ROLE_ARGV("load_twice")), traps = listen_to(process, 0);
  zx_handle_t exception = next_exception(starts, ZX_EXCP_PROCESS_STARTING);
  EXPECT_EQ(GET(uintptr_t, process, property), 0);
  ASSERT_OK(SET(uintptr_t, process, property, 1));
  for (int load = 0; load < 2; load++) {
    answer(exception, ZX_EXCEPTION_STATE_HANDLED);
    exception = next_exception(traps, ZX_EXCP_SW_BREAKPOINT);
    EXPECT_EQ(read_regs(thread_of(exception)).rip, GET(uintptr_t, process, property) + 1);
    EXPECT_NE(GET(uintptr_t, process, ZX_PROP_PROCESS_DEBUG_ADDR), 0);
  }
  ASSERT_OK(SET(uintptr_t, process, property, 0));
  answer(exception, ZX_EXCEPTION_STATE_HANDLED);
  EXPECT_EQ(await_return_code(process), 0);
}
