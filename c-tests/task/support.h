// What the tests of threads, exceptions and processes share.

#ifndef C_TESTS_TASK_SUPPORT_H_
#define C_TESTS_TASK_SUPPORT_H_

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <zircon/syscalls/debug.h>
#include <zircon/syscalls/exception.h>
#include <zircon/threads.h>

#include "kernel.h"

typedef zx_thread_state_general_regs_t regs_t;

#define GET_INFO(type, handle, topic)                                                \
  ({                                                                                 \
    type info_;                                                                      \
    ASSERT_OK(zx_object_get_info(handle, topic, &info_, sizeof(info_), NULL, NULL)); \
    info_;                                                                           \
  })

static inline zx_info_thread_t thread_info(zx_handle_t thread) {
  return GET_INFO(zx_info_thread_t, thread, ZX_INFO_THREAD);
}

static inline zx_exception_report_t report_of(zx_handle_t thread) {
  return GET_INFO(zx_exception_report_t, thread, ZX_INFO_THREAD_EXCEPTION_REPORT);
}

static inline int64_t await_return_code(zx_handle_t process) {
  await_signals(process, ZX_PROCESS_TERMINATED);
  return GET_INFO(zx_info_process_t, process, ZX_INFO_PROCESS).return_code;
}

static inline size_t count_of(zx_handle_t task, uint32_t topic) {
  size_t count;
  ASSERT_OK(zx_object_get_info(task, topic, NULL, 0, NULL, &count));
  return count;
}

// The task's child that was listed last under `topic`.
static inline zx_handle_t newest(zx_handle_t task, uint32_t topic) {
  zx_koid_t koids[16];
  size_t count;
  zx_handle_t child;
  ASSERT_OK(zx_object_get_info(task, topic, koids, sizeof(koids), &count, NULL));
  ASSERT_OK(zx_object_get_child(task, koids[count - 1], ZX_RIGHT_SAME_RIGHTS, &child));
  return child;
}

static inline void* shared_memory(size_t size) {
  return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

static inline void silence(void) { dup2(open("/dev/null", O_WRONLY), STDERR_FILENO); }

static inline zx_handle_t new_thread(zx_handle_t process) {
  zx_handle_t thread;
  ASSERT_OK(zx_thread_create(process, "raw", 3, 0, &thread));
  return thread;
}

// The stack pointer for a function that has `size` bytes above a page which faults.
static inline uintptr_t new_stack(size_t size) {
  char* base = mmap(NULL, 4096 + size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(base, 4096, PROT_NONE);
  return (uintptr_t)base + 4096 + size - 8;
}

static inline zx_handle_t start_raw(void (*entry)(uintptr_t, uintptr_t), uintptr_t first,
                                    uintptr_t second) {
  zx_handle_t thread = new_thread(zx_process_self());
  ASSERT_OK(zx_thread_start(thread, (uintptr_t)entry, new_stack(16384), first, second));
  return thread;
}

static inline zx_handle_t suspend(zx_handle_t thread) {
  zx_handle_t token;
  ASSERT_OK(zx_task_suspend(thread, &token));
  await_signals(thread, ZX_THREAD_SUSPENDED);
  return token;
}

static inline regs_t read_regs(zx_handle_t thread) {
  regs_t regs;
  ASSERT_OK(zx_thread_read_state(thread, ZX_THREAD_STATE_GENERAL_REGS, &regs, sizeof(regs)));
  return regs;
}

static inline void write_regs(zx_handle_t thread, regs_t regs) {
  ASSERT_OK(zx_thread_write_state(thread, ZX_THREAD_STATE_GENERAL_REGS, &regs, sizeof(regs)));
}

static inline void redirect(zx_handle_t thread, uintptr_t pc) {
  regs_t regs = read_regs(thread);
  regs.rip = pc;
  write_regs(thread, regs);
}

static inline zx_handle_t listen_to(zx_handle_t task, uint32_t options) {
  zx_handle_t channel;
  ASSERT_OK(zx_task_create_exception_channel(task, options, &channel));
  return channel;
}

static inline zx_handle_t next_exception(zx_handle_t channel, zx_excp_type_t type) {
  zx_exception_info_t info;
  zx_handle_t exception;
  await_signals(channel, ZX_CHANNEL_READABLE);
  ASSERT_OK(zx_channel_read(channel, 0, &info, &exception, sizeof(info), 1, NULL, NULL));
  ASSERT_EQ(info.type, type);
  return exception;
}

static inline zx_handle_t thread_of(zx_handle_t exception) {
  zx_handle_t thread;
  ASSERT_OK(zx_exception_get_thread(exception, &thread));
  return thread;
}

static inline void answer(zx_handle_t exception, uint32_t state) {
  ASSERT_OK(zx_object_set_property(exception, ZX_PROP_EXCEPTION_STATE, &state, sizeof(state)));
  ASSERT_OK(zx_handle_close(exception));
}

#endif  // C_TESTS_TASK_SUPPORT_H_
