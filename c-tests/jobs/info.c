// Every topic of zx_object_get_info and every property, and the values of those about the system.

#include <lib/fdio/spawn.h>
#include <sys/sysinfo.h>
#include <zircon/syscalls/iommu.h>

#include "support.h"

#define MIB (1ul << 20)

TEST(every_topic_has_records_of_its_own_size) {
  zx_handle_t root = zx_take_startup_handle(PA_RESOURCE), process = zx_process_self();
  zx_handle_t job = zx_job_default(), thread = zx_thread_self(), vmar = zx_vmar_root_self();
  zx_handle_t vmo, socket, peer, timer, stream, iommu, bti, msi, interrupt;
  ASSERT_OK(zx_vmo_create(4096, 0, &vmo));
  ASSERT_OK(zx_socket_create(0, &socket, &peer));
  ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &timer));
  ASSERT_OK(zx_stream_create(0, vmo, 0, &stream));
  ASSERT_OK(zx_iommu_create(root, ZX_IOMMU_TYPE_STUB, "", 1, &iommu));
  ASSERT_OK(zx_bti_create(iommu, 0, 0, &bti));
  ASSERT_OK(zx_msi_allocate(root, 1, &msi));
  ASSERT_OK(zx_interrupt_create(root, 0, ZX_INTERRUPT_VIRTUAL, &interrupt));
  new_job(job);
#define TOPIC(handle, topic, type) \
  { handle, ZX_INFO_##topic, sizeof(zx_##type##_t) }
  const struct {
    zx_handle_t handle;
    uint32_t topic;
    size_t size;
  } topics[] = {
      TOPIC(vmo, HANDLE_BASIC, info_handle_basic),
      TOPIC(vmo, HANDLE_COUNT, info_handle_count),
      TOPIC(process, HANDLE_TABLE, info_handle_extended),
      TOPIC(process, PROCESS, info_process),
      TOPIC(process, PROCESS_V1, info_process_v1),
      TOPIC(process, PROCESS_HANDLE_STATS, info_process_handle_stats),
      TOPIC(process, PROCESS_THREADS, koid),
      TOPIC(process, PROCESS_MAPS, info_maps),
      TOPIC(process, PROCESS_MAPS_V1, info_maps_v1),
      TOPIC(process, PROCESS_MAPS_V2, info_maps_v2),
      TOPIC(process, PROCESS_VMOS, info_vmo),
      TOPIC(process, PROCESS_VMOS_V1, info_vmo_v1),
      TOPIC(process, PROCESS_VMOS_V2, info_vmo_v2),
      TOPIC(process, PROCESS_VMOS_V3, info_vmo_v3),
      TOPIC(process, TASK_STATS, info_task_stats),
      TOPIC(process, TASK_STATS_V1, info_task_stats_v1),
      TOPIC(process, TASK_RUNTIME, info_task_runtime),
      TOPIC(job, TASK_RUNTIME_V1, info_task_runtime_v1),
      TOPIC(job, JOB, info_job),
      TOPIC(job, JOB_CHILDREN, koid),
      TOPIC(job, JOB_PROCESSES, koid),
      TOPIC(thread, THREAD, info_thread),
      TOPIC(thread, THREAD_STATS, info_thread_stats),
      TOPIC(vmar, VMAR, info_vmar),
      TOPIC(vmar, VMAR_MAPS, info_maps),
      TOPIC(vmo, VMO, info_vmo),
      TOPIC(vmo, VMO_V1, info_vmo_v1),
      TOPIC(vmo, VMO_V2, info_vmo_v2),
      TOPIC(vmo, VMO_V3, info_vmo_v3),
      TOPIC(socket, SOCKET, info_socket),
      TOPIC(timer, TIMER, info_timer),
      TOPIC(stream, STREAM, info_stream),
      TOPIC(bti, BTI, info_bti),
      TOPIC(msi, MSI, info_msi),
      TOPIC(interrupt, INTERRUPT, info_interrupt),
      TOPIC(root, RESOURCE, info_resource),
      TOPIC(root, CPU_STATS, info_cpu_stats),
      TOPIC(root, GUEST_STATS, info_guest_stats),
      TOPIC(root, KMEM_STATS, info_kmem_stats),
      TOPIC(root, KMEM_STATS_V1, info_kmem_stats_v1),
      TOPIC(root, KMEM_STATS_EXTENDED, info_kmem_stats_extended),
      TOPIC(root, KMEM_STATS_COMPRESSION, info_kmem_stats_compression),
      TOPIC(root, MEMORY_STALL, info_memory_stall),
  };
  for (size_t i = 0; i < sizeof(topics) / sizeof(topics[0]); i++) {
    char room[512];
    size_t actual, size = topics[i].size;
    uint32_t topic = topics[i].topic;
    memset(room, 'x', sizeof(room));
    EXPECT_OK(zx_object_get_info(topics[i].handle, topic, room, size, &actual, NULL));
    EXPECT_EQ(actual, 1);
    EXPECT_EQ(room[size], 'x');
    zx_object_get_info(topics[i].handle, topic, room, size - 1, &actual, NULL);
    EXPECT_EQ(actual, 0);
    EXPECT_STATUS(zx_object_get_info(new_event(), topic, room, size, NULL, NULL),
                  i < 2 ? ZX_OK : ZX_ERR_WRONG_TYPE);
  }
  EXPECT_EQ(count_of(root, ZX_INFO_POWER_DOMAINS), 0);
  EXPECT_STATUS(zx_object_get_info(root, ZX_INFO_VCPU, NULL, 0, NULL, NULL), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(zx_object_get_info(thread, ZX_INFO_THREAD_EXCEPTION_REPORT, NULL, 0, NULL, NULL),
                ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_object_get_info(root, 999, NULL, 0, NULL, NULL), ZX_ERR_NOT_SUPPORTED);
}

TEST(every_property_checks_its_object_and_its_size) {
  const uint32_t properties[] = {
      ZX_PROP_NAME,
      ZX_PROP_REGISTER_FS,
      ZX_PROP_REGISTER_GS,
      ZX_PROP_PROCESS_DEBUG_ADDR,
      ZX_PROP_PROCESS_BREAK_ON_LOAD,
      ZX_PROP_PROCESS_VDSO_BASE_ADDRESS,
      ZX_PROP_SOCKET_RX_THRESHOLD,
      ZX_PROP_SOCKET_TX_THRESHOLD,
      ZX_PROP_EXCEPTION_STATE,
      ZX_PROP_EXCEPTION_STRATEGY,
      ZX_PROP_STREAM_MODE_APPEND,
      ZX_PROP_VMO_CONTENT_SIZE,
  };
  zx_handle_t socket, peer;
  ASSERT_OK(zx_socket_create(0, &socket, &peer));
  char room[ZX_MAX_NAME_LEN];
  for (size_t i = 0; i < sizeof(properties) / sizeof(properties[0]); i++) {
    bool is_for_sockets = i == 6 || i == 7;
    zx_handle_t wrong = is_for_sockets ? zx_job_default() : socket;
    EXPECT_STATUS(zx_object_get_property(wrong, properties[i], room, sizeof(room)),
                  ZX_ERR_WRONG_TYPE);
    EXPECT_STATUS(zx_object_get_property(socket, properties[i], room, 0), ZX_ERR_BUFFER_TOO_SMALL);
  }
  EXPECT_STATUS(zx_object_set_property(socket, ZX_PROP_JOB_KILL_ON_OOM, room, 8),
                ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(
      zx_object_get_property(zx_process_self(), ZX_PROP_PROCESS_HW_TRACE_CONTEXT_ID, room, 8),
      ZX_ERR_NOT_SUPPORTED);
}

TEST(the_processors_and_the_memory_are_the_hosts) {
  zx_handle_t root = zx_take_startup_handle(PA_SYSTEM_RESOURCE);
  EXPECT_GE(count_of(root, ZX_INFO_CPU_STATS), zx_system_get_num_cpus());
  zx_info_cpu_stats_t first = GET_INFO(zx_info_cpu_stats_t, root, ZX_INFO_CPU_STATS);
  EXPECT_EQ(first.flags, ZX_INFO_CPU_STATS_FLAG_ONLINE);
  EXPECT_GT(first.idle_time + first.normalized_busy_time, 0);
  EXPECT_TRUE(first.page_faults == 0 && first.exceptions == 0);
  struct sysinfo host;
  ASSERT_EQ(sysinfo(&host), 0);
  EXPECT_EQ(GET_INFO(zx_info_kmem_stats_t, root, ZX_INFO_KMEM_STATS).total_bytes,
            host.totalram * host.mem_unit);
}

static zx_info_task_stats_t own_stats(void) {
  return GET_INFO(zx_info_task_stats_t, zx_process_self(), ZX_INFO_TASK_STATS);
}

static void map_into(zx_handle_t vmar, zx_handle_t vmo) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map(vmar, ZX_VM_PERM_READ, 0, vmo, 0, 8 * MIB, &address));
}

TEST(task_stats_count_vmos_and_the_hosts_memory) {
  zx_handle_t vmo, other, vmar;
  size_t before = own_stats().mem_private_bytes;
  memset(mmap(NULL, 8 * MIB, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 1,
         8 * MIB);
  EXPECT_GE(own_stats().mem_private_bytes, before + 7 * MIB);

  ASSERT_OK(zx_vmo_create(8 * MIB, 0, &vmo));
  ASSERT_OK(zx_vmo_op_range(vmo, ZX_VMO_OP_COMMIT, 0, 2 * MIB, NULL, 0));
  ASSERT_OK(zx_process_create(zx_job_default(), "p", 1, 0, &other, &vmar));
  map_into(vmar, vmo);
  zx_info_task_stats_t stats = GET_INFO(zx_info_task_stats_t, other, ZX_INFO_TASK_STATS);
  EXPECT_EQ(stats.mem_mapped_bytes, 8 * MIB);
  EXPECT_EQ(stats.mem_private_bytes, 2 * MIB);
  EXPECT_EQ(stats.mem_shared_bytes, 0);
  map_into(zx_vmar_root_self(), vmo);
  stats = GET_INFO(zx_info_task_stats_t, other, ZX_INFO_TASK_STATS);
  EXPECT_EQ(stats.mem_private_bytes, 0);
  EXPECT_EQ(stats.mem_shared_bytes, 2 * MIB);
  EXPECT_EQ(stats.mem_scaled_shared_bytes, MIB);
  ASSERT_OK(zx_task_kill(other));
  EXPECT_STATUS(zx_object_get_info(other, ZX_INFO_TASK_STATS, &stats, sizeof(stats), NULL, NULL),
                ZX_ERR_BAD_STATE);
}

static zx_koid_t peer_owner(zx_handle_t handle) {
  zx_info_handle_extended_t table[64];
  size_t count;
  ASSERT_OK(zx_object_get_info(zx_process_self(), ZX_INFO_HANDLE_TABLE, table, sizeof(table),
                               &count, NULL));
  while (table[--count].handle_value != handle) {
    ASSERT_GT(count, 0);
  }
  return table[count].peer_owner_koid;
}

ROLE(idle) { zx_nanosleep(ZX_TIME_INFINITE); }

TEST(the_handle_table_follows_a_peer) {
  zx_handle_t near, far, child;
  ASSERT_OK(zx_channel_create(0, &near, &far));
  EXPECT_EQ(peer_owner(near), basic_info(zx_process_self()).koid);
  EXPECT_EQ(peer_owner(new_event()), ZX_KOID_INVALID);
  fdio_spawn_action_t action = {.action = FDIO_SPAWN_ACTION_ADD_HANDLE, .h = {PA_USER0, far}};
  ASSERT_OK(fdio_spawn_etc(new_job(zx_job_default()), FDIO_SPAWN_CLONE_ALL, test_program(),
                           ROLE_ARGV("idle"), NULL, 1, &action, &child, NULL));
  EXPECT_EQ(peer_owner(near), basic_info(child).koid);
  EXPECT_EQ(GET_INFO(zx_info_process_handle_stats_t, child, ZX_INFO_PROCESS_HANDLE_STATS)
                .handle_count[ZX_OBJ_TYPE_CHANNEL],
            1);
  ASSERT_OK(zx_task_kill(child));
  await_return_code(child);
  EXPECT_EQ(peer_owner(near), ZX_KOID_INVALID);
}
