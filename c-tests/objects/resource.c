// Resources, and the debug calls that ask for them.

#include <zircon/syscalls/log.h>
#include <zircon/syscalls/resource.h>

#include "support.h"

static zx_handle_t take(uint32_t type) { return zx_take_startup_handle(PA_HND(type, 0)); }

static zx_status_t create(zx_handle_t parent, uint32_t options, uint64_t base, size_t size,
                          zx_handle_t* out) {
  return zx_resource_create(parent, options, base, size, "child", 5, out);
}

static zx_handle_t system_resource(uint64_t base) {
  zx_handle_t resource;
  ASSERT_OK(create(take(PA_SYSTEM_RESOURCE), ZX_RSRC_KIND_SYSTEM, base, 1, &resource));
  return resource;
}

ROLE(has_no_resources) { EXPECT_EQ(take(PA_RESOURCE), ZX_HANDLE_INVALID); }

TEST(only_the_first_process_gets_the_roots_and_only_once) {
  EXPECT_NE(take(PA_IRQ_RESOURCE), ZX_HANDLE_INVALID);
  EXPECT_EQ(take(PA_IRQ_RESOURCE), ZX_HANDLE_INVALID);
  EXPECT_EQ(test_wait(test_spawn(ROLE_ARGV("has_no_resources"))), 0);
  EXPECT_EQ(basic_info(take(PA_RESOURCE)).type, ZX_OBJ_TYPE_RESOURCE);
}

TEST(children_stay_inside_their_parents) {
  const uint32_t mmio = ZX_RSRC_KIND_MMIO;
  zx_handle_t root = take(PA_MMIO_RESOURCE), parent, child;
  EXPECT_STATUS(create(root, ZX_RSRC_KIND_IRQ, 1, 1, &child), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(create(root, mmio | 1u << 20, 1, 1, &child), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(create(root, mmio, UINT64_MAX, 2, &child), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(create(root, mmio, 100, 50, &parent));
  // A part of a page of MMIO grants the whole page, and no more.
  EXPECT_STATUS(create(parent, mmio, 4095, 2, &child), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(create(parent, mmio | ZX_RSRC_FLAG_EXCLUSIVE, 100, 1, &child), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(create(parent, mmio, 149, 1, &child));
  zx_info_resource_t info, expected = {mmio, 0, 149, 1, "child"};
  ASSERT_OK(zx_object_get_info(child, ZX_INFO_RESOURCE, &info, sizeof(info), NULL, NULL));
  EXPECT_BYTES_EQ(&info, &expected, sizeof(info));
}

TEST(an_exclusive_range_is_shared_with_nobody) {
  const uint32_t shared = ZX_RSRC_KIND_IOPORT, exclusive = shared | ZX_RSRC_FLAG_EXCLUSIVE;
  zx_handle_t root = take(PA_IOPORT_RESOURCE), held, other;
  ASSERT_OK(create(root, exclusive, 10, 10, &held));
  EXPECT_STATUS(create(root, shared, 19, 5, &other), ZX_ERR_NOT_FOUND);
  zx_handle_close(held);
  ASSERT_OK(create(root, shared, 19, 5, &other));
  EXPECT_STATUS(create(root, exclusive, 10, 10, &held), ZX_ERR_NOT_FOUND);
  EXPECT_OK(create(root, exclusive, 10, 9, &held));
}

TEST(memory_statistics_need_the_info_resource) {
  zx_handle_t root = take(PA_RESOURCE), other = system_resource(ZX_RSRC_SYSTEM_CPU_BASE), event;
  zx_info_kmem_stats_v1_t before;
  zx_info_kmem_stats_t after;
  EXPECT_STATUS(zx_object_get_info(other, ZX_INFO_KMEM_STATS, &after, sizeof(after), NULL, NULL),
                ZX_ERR_OUT_OF_RANGE);
  ASSERT_OK(zx_object_get_info(root, ZX_INFO_KMEM_STATS_V1, &before, sizeof(before), NULL, NULL));
  ASSERT_OK(zx_event_create(0, &event));
  ASSERT_OK(zx_object_get_info(root, ZX_INFO_KMEM_STATS, &after, sizeof(after), NULL, NULL));
  EXPECT_EQ(after.total_bytes, zx_system_get_physmem());
  EXPECT_EQ(after.total_heap_bytes, before.total_heap_bytes);
  EXPECT_LT(after.free_heap_bytes, before.free_heap_bytes);
}

TEST(memory_statistics_count_the_pages_of_vmos) {
  static const char data[1 << 20] = {1};
  zx_handle_t info = system_resource(ZX_RSRC_SYSTEM_INFO_BASE), vmo;
  zx_info_kmem_stats_extended_t stats;
  ASSERT_OK(zx_vmo_create(4 * sizeof(data), 0, &vmo));
  ASSERT_OK(zx_vmo_write(vmo, data, 0, sizeof(data)));
  ASSERT_OK(
      zx_object_get_info(info, ZX_INFO_KMEM_STATS_EXTENDED, &stats, sizeof(stats), NULL, NULL));
  // A host with huge pages may round it up.
  EXPECT_GE(stats.vmo_bytes, sizeof(data));
  EXPECT_LE(stats.vmo_bytes, 4 * sizeof(data));
}

TEST(the_console_is_standard_error_and_input) {
  int ends[2], saved = dup(STDERR_FILENO);
  ASSERT_EQ(pipe(ends), 0);
  dup2(ends[0], STDIN_FILENO);
  dup2(ends[1], STDERR_FILENO);
  zx_status_t written = zx_debug_write("hi\r", 3);
  dup2(saved, STDERR_FILENO);
  ASSERT_OK(written);
  EXPECT_STATUS(zx_debug_write(BAD_POINTER, 1), ZX_ERR_INVALID_ARGS);
  zx_handle_t debug = system_resource(ZX_RSRC_SYSTEM_DEBUG_BASE);
  char text[8] = {0};
  size_t count;
  EXPECT_STATUS(zx_debug_read(ZX_HANDLE_INVALID, text, 7, &count), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(zx_debug_read(debug, BAD_POINTER, 7, &count), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_debug_read(debug, text, 7, &count));
  EXPECT_STREQ(text, "hi\n");
}

static void log_hello(__UNUSED void* unused) {
  zx_handle_t log;
  ASSERT_OK(zx_debuglog_create(ZX_HANDLE_INVALID, 0, &log));
  EXPECT_STATUS(zx_debuglog_write(log, 1, "x", 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_debuglog_write(log, 0, BAD_POINTER, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_debuglog_read(log, 0, NULL, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_OK(zx_debuglog_write(log, ZX_LOG_LOCAL, "hello", 5));
}

TEST(the_log_carries_records_between_processes) {
  zx_handle_t log;
  EXPECT_STATUS(zx_debuglog_create(ZX_HANDLE_INVALID, ZX_LOG_FLAG_READABLE, &log),
                ZX_ERR_BAD_HANDLE);
  ASSERT_OK(zx_debuglog_create(system_resource(ZX_RSRC_SYSTEM_DEBUGLOG_BASE), ZX_LOG_FLAG_READABLE,
                               &log));
  EXPECT_EQ(test_wait(test_fork(log_hello, NULL)), 0);
  EXPECT_TRUE(signals_of(log) & ZX_LOG_READABLE);
  zx_log_record_t* record = calloc(1, ZX_LOG_RECORD_MAX);
  EXPECT_EQ(zx_debuglog_read(log, 0, record, ZX_LOG_RECORD_MAX), sizeof(*record) + 5);
  EXPECT_STREQ(record->data, "hello");
  EXPECT_EQ(record->datalen, 5);
  EXPECT_EQ(record->flags, ZX_LOG_LOCAL);
  EXPECT_EQ(record->severity, ZX_LOG_INFO);
  EXPECT_GT(record->pid, basic_info(zx_process_self()).koid);
  EXPECT_STATUS(zx_debuglog_read(log, 0, record, ZX_LOG_RECORD_MAX), ZX_ERR_SHOULD_WAIT);
  EXPECT_FALSE(signals_of(log) & ZX_LOG_READABLE);
  free(record);
}

TEST(the_log_drops_its_oldest_records) {
  static const char text[1000];
  zx_handle_t log;
  ASSERT_OK(zx_debuglog_create(take(PA_RESOURCE), ZX_LOG_FLAG_READABLE, &log));
  for (int i = 0; i < 600; i++) {
    ASSERT_OK(zx_debuglog_write(log, 0, text, sizeof(text)));
  }
  uint64_t record[ZX_LOG_RECORD_MAX / 8];
  EXPECT_EQ(zx_debuglog_read(log, 0, record, sizeof(record)), ZX_LOG_RECORD_MAX);
  EXPECT_EQ(record[0], 600 - 128 * 1024 / ZX_LOG_RECORD_MAX);
}
