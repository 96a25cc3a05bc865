// VMARs: placement, protection, and living beside the mappings of libc.

#include <sys/mman.h>

#include "support.h"

typedef struct region {
  zx_handle_t vmar;
  volatile uint8_t* bytes;
  zx_vaddr_t base;
} region_t;

static region_t allocate(zx_handle_t parent, zx_vm_option_t options, size_t offset, size_t size) {
  region_t region;
  ASSERT_OK(zx_vmar_allocate(parent, options, offset, size, &region.vmar, &region.base));
  region.bytes = (volatile uint8_t*)region.base;
  return region;
}

static zx_status_t map_at(zx_handle_t vmar, zx_vm_option_t options, size_t offset, zx_handle_t vmo,
                          size_t size) {
  zx_vaddr_t address;
  return zx_vmar_map(vmar, options, offset, vmo, 0, size, &address);
}

static size_t root_offset(volatile void* address) {
  zx_info_vmar_t info;
  ASSERT_OK(zx_object_get_info(zx_vmar_root_self(), ZX_INFO_VMAR, &info, sizeof(info), NULL, NULL));
  return (uintptr_t)address - info.base;
}

TEST(a_mapping_keeps_its_vmo_until_its_last_page_goes) {
  zx_handle_t vmo = numbered_vmo(3, 0);
  volatile uint8_t* bytes = map(vmo, READ_WRITE, 3 * PAGE - 1);
  bytes[1] = 9;
  EXPECT_EQ(get(vmo, 1), 9);
  zx_handle_close(vmo);
  unmap(bytes + PAGE, PAGE);
  EXPECT_FALSE(can_read(bytes + PAGE));
  unmap(bytes, PAGE);
  EXPECT_EQ(bytes[2 * PAGE], 3);
  unmap(bytes, 3 * PAGE);
  EXPECT_EQ(host_bytes(), 0u);
}

TEST(bad_arguments_map_nothing) {
  zx_handle_t root = zx_vmar_root_self(), vmo = new_vmo(PAGE, ZX_VMO_RESIZABLE), out;
  zx_vaddr_t address;
  const struct {
    zx_vm_option_t options;
    size_t vmar_offset, vmo_offset, size;
    zx_status_t status;
  } cases[] = {
      {ZX_VM_PERM_WRITE, 0, 0, PAGE, ZX_ERR_INVALID_ARGS},
      {READ_WRITE, 0, 0, 0, ZX_ERR_INVALID_ARGS},
      {READ_WRITE, PAGE, 0, PAGE, ZX_ERR_INVALID_ARGS},
      {READ_WRITE, 0, 1, PAGE, ZX_ERR_INVALID_ARGS},
      {READ_WRITE, 0, -PAGE, PAGE, ZX_ERR_OUT_OF_RANGE},
      {READ_WRITE, 0, 0, SIZE_MAX, ZX_ERR_OUT_OF_RANGE},
      {READ_WRITE, 0, 0, (size_t)1 << 50, ZX_ERR_INVALID_ARGS},
      {ZX_VM_SPECIFIC, 1, 0, PAGE, ZX_ERR_INVALID_ARGS},
      {ZX_VM_SPECIFIC, -PAGE, 0, PAGE, ZX_ERR_INVALID_ARGS},
      {ZX_VM_CAN_MAP_READ, 0, 0, PAGE, ZX_ERR_INVALID_ARGS},
      {33u << ZX_VM_ALIGN_BASE, 0, 0, PAGE, ZX_ERR_INVALID_ARGS},
      {ZX_VM_FAULT_BEYOND_STREAM_SIZE, 0, 0, PAGE, ZX_ERR_INVALID_ARGS},
      {ZX_VM_REQUIRE_NON_RESIZABLE, 0, 0, PAGE, ZX_ERR_NOT_SUPPORTED},
  };
  for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
    EXPECT_STATUS(zx_vmar_map(root, cases[i].options, cases[i].vmar_offset, vmo,
                              cases[i].vmo_offset, cases[i].size, &address),
                  cases[i].status);
  }
  EXPECT_STATUS(zx_vmar_map(root, READ_WRITE, 0, vmo, 0, PAGE, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmar_allocate(root, 0, 0, PAGE + 1, &out, &address), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmar_allocate(root, 0, 0, PAGE, &out, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmar_destroy(root), ZX_ERR_NOT_SUPPORTED);
  size_t count;
  ASSERT_OK(zx_object_get_info(root, ZX_INFO_VMAR_MAPS, NULL, 0, NULL, &count));
  EXPECT_EQ(count, 1u);
}

TEST(protection_changes_only_the_range_and_only_within_limits) {
  zx_handle_t root = zx_vmar_root_self(), vmo = numbered_vmo(3, 0);
  volatile uint8_t* bytes = map(vmo, READ_WRITE, 3 * PAGE);
  zx_vaddr_t middle = (zx_vaddr_t)bytes + PAGE;
  ASSERT_OK(zx_vmar_protect(root, ZX_VM_PERM_READ, middle, PAGE));
  EXPECT_TRUE(can_write(bytes) && can_write(bytes + 2 * PAGE) && can_read(bytes + PAGE));
  EXPECT_FALSE(can_write(bytes + PAGE));
  ASSERT_OK(zx_vmar_protect(root, 0, middle, PAGE));
  EXPECT_FALSE(can_read(bytes + PAGE));
  ASSERT_OK(zx_vmar_protect(root, READ_WRITE, middle, PAGE));
  EXPECT_EQ(++bytes[PAGE], 3);
  EXPECT_EQ(vmo_info(vmo).num_mappings, 1u);

  unmap(bytes + PAGE, PAGE);
  EXPECT_STATUS(zx_vmar_protect(root, 0, (zx_vaddr_t)bytes, 3 * PAGE), ZX_ERR_NOT_FOUND);
  EXPECT_TRUE(can_write(bytes));
  bytes = map(duplicate(vmo, ZX_RIGHT_READ | ZX_RIGHT_MAP), ZX_VM_PERM_READ, PAGE);
  EXPECT_STATUS(zx_vmar_protect(root, READ_WRITE, (zx_vaddr_t)bytes, PAGE), ZX_ERR_ACCESS_DENIED);
}

TEST(making_a_shared_page_writable_unshares_it) {
  zx_handle_t vmo = numbered_vmo(1, 0), copy = snapshot(vmo, PAGE);
  volatile uint8_t* bytes = map(vmo, ZX_VM_PERM_READ, PAGE);
  ASSERT_OK(zx_vmar_protect(zx_vmar_root_self(), READ_WRITE, (zx_vaddr_t)bytes, PAGE));
  bytes[0] = 9;
  EXPECT_EQ(get(vmo, 0), 9);
  EXPECT_EQ(get(copy, 0), 1);
}

TEST(a_region_places_overwrites_and_fills_up) {
  zx_handle_t vmo = numbered_vmo(4, 0);
  region_t region = allocate(zx_vmar_root_self(), CAN_MAP_ALL | ZX_VM_ALIGN_1GB, 0, 6 * PAGE);
  EXPECT_EQ(region.base % (1 << 30), 0u);
  ASSERT_OK(map_at(region.vmar, READ_WRITE | ZX_VM_SPECIFIC, PAGE, vmo, 4 * PAGE));
  EXPECT_FALSE(can_read(region.bytes));
  EXPECT_STATUS(map_at(region.vmar, ZX_VM_SPECIFIC, 0, vmo, 2 * PAGE), ZX_ERR_ALREADY_EXISTS);
  ASSERT_OK(map_at(region.vmar, READ_WRITE | ZX_VM_SPECIFIC_OVERWRITE, 3 * PAGE, vmo, PAGE));
  EXPECT_EQ(region.bytes[2 * PAGE] * 100 + region.bytes[3 * PAGE] * 10 + region.bytes[4 * PAGE],
            214);

  EXPECT_STATUS(map_at(region.vmar, 0, 0, vmo, 2 * PAGE), ZX_ERR_NO_RESOURCES);
  ASSERT_OK(map_at(region.vmar, READ_WRITE | ZX_VM_OFFSET_IS_UPPER_LIMIT, 2 * PAGE, vmo, PAGE));
  EXPECT_EQ(region.bytes[0], 1);
  ASSERT_OK(map_at(region.vmar, READ_WRITE, 0, vmo, PAGE));
  EXPECT_EQ(region.bytes[5 * PAGE], 1);
  EXPECT_STATUS(map_at(region.vmar, 0, 0, vmo, PAGE), ZX_ERR_NO_RESOURCES);

  // What is unmapped stays reserved.
  ASSERT_OK(zx_vmar_unmap(region.vmar, region.base, PAGE));
  EXPECT_EQ(mmap((void*)region.base, PAGE, 0, MAP_PRIVATE | MAP_ANON | MAP_FIXED_NOREPLACE, -1, 0),
            MAP_FAILED);
}

TEST(a_region_recovers_from_running_out_of_mappings) {
  enum { kMost = 70000 };
  zx_handle_t vmo = numbered_vmo(1, 0);
  region_t region = allocate(zx_vmar_root_self(), CAN_MAP_ALL, 0, kMost * PAGE);
  zx_status_t status = ZX_OK;
  size_t count = 0;
  while (count < kMost && (status = map_at(region.vmar, READ_WRITE, 0, vmo, PAGE)) == ZX_OK) {
    count++;
  }
  if (status == ZX_OK) {
    SKIP("vm.max_map_count has been raised");
  }
  EXPECT_STATUS(status, ZX_ERR_NO_MEMORY);
  ASSERT_OK(zx_vmar_unmap(region.vmar, region.base, 10 * PAGE));
  EXPECT_FALSE(can_read(region.bytes));
  EXPECT_OK(map_at(region.vmar, READ_WRITE, 0, vmo, PAGE));
}

TEST(a_region_limits_what_is_put_in_it) {
  zx_handle_t vmo = new_vmo(PAGE, 0), out;
  zx_vaddr_t address;
  region_t region = allocate(zx_vmar_root_self(), ZX_VM_CAN_MAP_READ, 0, 4 * PAGE);
  EXPECT_STATUS(map_at(region.vmar, READ_WRITE, 0, vmo, PAGE), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(map_at(region.vmar, ZX_VM_SPECIFIC, 0, vmo, PAGE), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmar_allocate(region.vmar, ZX_VM_CAN_MAP_WRITE, 0, PAGE, &out, &address),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmar_unmap(zx_vmar_root_self(), region.base, PAGE), ZX_ERR_INVALID_ARGS);
  EXPECT_OK(zx_vmar_unmap(zx_vmar_root_self(), region.base, 4 * PAGE));
  EXPECT_STATUS(map_at(region.vmar, 0, 0, vmo, PAGE), ZX_ERR_BAD_STATE);
}

TEST(destroying_reaches_any_depth_and_leaks_nothing) {
  zx_handle_t vmo = new_vmo(PAGE, 0);
  unmap(map(vmo, READ_WRITE, PAGE), PAGE);
  uint64_t used = arena_used();
  region_t outer = allocate(zx_vmar_root_self(), CAN_MAP_ALL, 0, PAGE);
  region_t inner = allocate(outer.vmar, CAN_MAP_ALL, 0, PAGE);
  for (int depth = 0; depth < 5000; depth++) {
    zx_handle_t parent = inner.vmar;
    inner = allocate(parent, CAN_MAP_ALL, 0, PAGE);
    zx_handle_close(parent);
  }
  ASSERT_OK(map_at(inner.vmar, READ_WRITE, 0, vmo, PAGE));
  EXPECT_TRUE(can_write(outer.bytes));
  ASSERT_OK(zx_vmar_destroy(outer.vmar));
  EXPECT_FALSE(can_read(outer.bytes));
  EXPECT_STATUS(zx_vmar_destroy(inner.vmar), ZX_ERR_BAD_STATE);
  zx_handle_close(inner.vmar);
  zx_handle_close(outer.vmar);
  EXPECT_EQ(arena_used(), used);
}

TEST(the_mappings_of_libc_are_left_alone) {
  zx_handle_t root = zx_vmar_root_self(), vmo = numbered_vmo(3, 0);
  unmap(map(vmo, 0, PAGE), PAGE);
  uint8_t* theirs = mmap(NULL, 3 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  munmap(theirs, 2 * PAGE);
  theirs[2 * PAGE] = 77;
  size_t offset = root_offset(theirs);
  EXPECT_STATUS(map_at(root, ZX_VM_SPECIFIC, offset, vmo, 3 * PAGE), ZX_ERR_ALREADY_EXISTS);
  ASSERT_OK(map_at(root, READ_WRITE | ZX_VM_SPECIFIC, offset, vmo, PAGE));
  EXPECT_STATUS(map_at(root, ZX_VM_SPECIFIC_OVERWRITE, offset, vmo, 3 * PAGE),
                ZX_ERR_ALREADY_EXISTS);
  EXPECT_EQ(theirs[0], 1);
  ASSERT_OK(map_at(root, READ_WRITE | ZX_VM_SPECIFIC_OVERWRITE, offset, vmo, 2 * PAGE));
  EXPECT_EQ(theirs[PAGE], 2);
  EXPECT_STATUS(zx_vmar_protect(root, 0, (zx_vaddr_t)theirs, 3 * PAGE), ZX_ERR_NOT_FOUND);
  unmap(theirs, 3 * PAGE);
  EXPECT_EQ(theirs[2 * PAGE], 77);

  zx_vaddr_t low;
  ASSERT_OK(zx_vmar_map(root, ZX_VM_OFFSET_IS_UPPER_LIMIT, 1u << 31, vmo, 0, PAGE, &low));
  EXPECT_LT(root_offset((void*)low), 1u << 31);
}

TEST(munmap_and_mprotect_are_operations_of_the_root_vmar) {
  zx_handle_t vmo = numbered_vmo(2, ZX_VMO_RESIZABLE), copy = snapshot(vmo, PAGE);
  uint8_t* bytes = (uint8_t*)map(vmo, ZX_VM_PERM_READ, 2 * PAGE);
  ASSERT_EQ(mprotect(bytes, PAGE, PROT_WRITE), 0);
  bytes[0] = 9;
  EXPECT_EQ(get(copy, 0), 1);
  EXPECT_EQ(mprotect(bytes, PAGE, PROT_EXEC), -1);

  ASSERT_EQ(munmap(bytes, 2 * PAGE), 0);
  EXPECT_EQ(vmo_info(vmo).num_mappings, 0u);
  ASSERT_EQ(mmap(bytes, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANON | MAP_FIXED_NOREPLACE, -1, 0),
            bytes);
  ASSERT_EQ(mprotect(bytes, PAGE, PROT_READ | PROT_WRITE), 0);
  ASSERT_OK(zx_vmo_set_size(vmo, 0));
  EXPECT_TRUE(can_write(bytes));
}

TEST(a_mapping_can_end_where_the_stream_does) {
  zx_handle_t vmo = new_vmo(1, ZX_VMO_UNBOUNDED);
  volatile uint8_t* bytes =
      map(vmo, READ_WRITE | ZX_VM_FAULT_BEYOND_STREAM_SIZE | ZX_VM_ALLOW_FAULTS, 4 * PAGE);
  EXPECT_TRUE(can_write(bytes + PAGE - 1));
  EXPECT_FALSE(can_read(bytes + PAGE));
  ASSERT_OK(zx_vmo_set_stream_size(vmo, PAGE + 1));
  EXPECT_TRUE(can_write(bytes + PAGE));
  ASSERT_OK(zx_vmo_set_stream_size(vmo, 0));
  EXPECT_FALSE(can_read(bytes));
}

TEST(range_operations_act_on_the_vmos_behind_the_addresses) {
  zx_handle_t first = new_vmo(2 * PAGE, 0), second = numbered_vmo(2, 0);
  region_t region = allocate(zx_vmar_root_self(), CAN_MAP_ALL, 0, 5 * PAGE);
  ASSERT_OK(map_at(region.vmar, READ_WRITE | ZX_VM_SPECIFIC, 0, first, 2 * PAGE));
  ASSERT_OK(map_at(region.vmar, READ_WRITE | ZX_VM_SPECIFIC, 2 * PAGE, second, 2 * PAGE));
  ASSERT_OK(zx_vmar_op_range(region.vmar, ZX_VMAR_OP_MAP_RANGE, region.base, 4 * PAGE, NULL, 0));
  EXPECT_EQ(vmo_info(first).committed_bytes, 0u);
  ASSERT_OK(zx_vmar_op_range(region.vmar, ZX_VMAR_OP_COMMIT, region.base, 4 * PAGE, NULL, 0));
  ASSERT_OK(
      zx_vmar_op_range(region.vmar, ZX_VMAR_OP_DECOMMIT, region.base + PAGE, PAGE + 1, NULL, 0));
  EXPECT_EQ(vmo_info(first).committed_bytes, PAGE);
  EXPECT_EQ(get(second, 0) * 10 + get(second, PAGE), 2);
  EXPECT_STATUS(zx_vmar_op_range(region.vmar, ZX_VMAR_OP_PREFETCH, region.base, 5 * PAGE, NULL, 0),
                ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_vmar_op_range(region.vmar, ZX_VMAR_OP_ZERO, region.base, 6 * PAGE, NULL, 0),
                ZX_ERR_OUT_OF_RANGE);
}

TEST(the_process_lists_its_maps_and_vmos) {
  zx_handle_t vmo = numbered_vmo(3, 0);
  ASSERT_OK(zx_object_set_property(vmo, ZX_PROP_NAME, "listed", 6));
  region_t region = allocate(zx_vmar_root_self(), CAN_MAP_ALL, 0, 4 * PAGE);
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map(region.vmar, ZX_VM_PERM_READ, 0, vmo, PAGE, 2 * PAGE, &address));
  zx_info_maps_t maps[8];
  size_t count;
  ASSERT_OK(zx_object_get_info(zx_process_self(), ZX_INFO_PROCESS_MAPS, maps, sizeof(maps), &count,
                               NULL));
  ASSERT_EQ(count, 4u);
  EXPECT_EQ(maps[0].type, ZX_INFO_MAPS_TYPE_ASPACE);
  EXPECT_TRUE(maps[2].type == ZX_INFO_MAPS_TYPE_VMAR && maps[2].base == region.base);
  EXPECT_TRUE(maps[3].depth == 3 && maps[3].base == address && maps[3].size == 2 * PAGE);
  EXPECT_STREQ(maps[3].name, "listed");
  EXPECT_EQ(maps[3].u.mapping.mmu_flags, ZX_VM_PERM_READ);
  EXPECT_EQ(maps[3].u.mapping.vmo_offset, PAGE);
  EXPECT_EQ(maps[3].u.mapping.committed_bytes, 2 * PAGE);
  zx_info_maps_v1_t old[8];
  ASSERT_OK(
      zx_object_get_info(zx_process_self(), ZX_INFO_PROCESS_MAPS_V1, old, sizeof(old), NULL, NULL));
  EXPECT_EQ(old[3].u.mapping.committed_pages, 2u);

  zx_info_vmo_t vmos[4];
  ASSERT_OK(zx_object_get_info(zx_process_self(), ZX_INFO_PROCESS_VMOS, vmos, sizeof(vmos), &count,
                               NULL));
  ASSERT_EQ(count, 2u);
  EXPECT_EQ(vmos[0].flags ^ vmos[1].flags, ZX_INFO_VMO_VIA_HANDLE | ZX_INFO_VMO_VIA_MAPPING);
  EXPECT_EQ(vmos[1].koid, basic_info(vmo).koid);
}

static zx_handle_t channel_ends[2];

static long send_root_vmar(__UNUSED volatile uint8_t* unused) {
  zx_handle_t root = duplicate(zx_vmar_root_self(), ZX_RIGHT_SAME_RIGHTS);
  return zx_channel_write(channel_ends[1], 0, NULL, 0, &root, 1);
}

TEST(a_vmar_of_another_running_process_can_be_changed) {
  zx_handle_t root, vmo = numbered_vmo(2, 0);
  ASSERT_OK(zx_channel_create(0, &channel_ends[0], &channel_ends[1]));
  map(vmo, 0, PAGE);
  peer_t peer = start_peer();
  ASSERT_OK(ask(peer, send_root_vmar, NULL));
  ASSERT_OK(zx_channel_read(channel_ends[0], 0, NULL, &root, 0, 1, NULL, NULL));

  region_t region = allocate(root, CAN_MAP_ALL, 0, 4 * PAGE);
  ASSERT_OK(map_at(region.vmar, READ_WRITE | ZX_VM_SPECIFIC, PAGE, vmo, 2 * PAGE));
  EXPECT_STATUS(map_at(region.vmar, ZX_VM_SPECIFIC, PAGE, vmo, PAGE), ZX_ERR_ALREADY_EXISTS);
  EXPECT_EQ(ask(peer, increment, region.bytes + 2 * PAGE), 3);
  EXPECT_EQ(get(vmo, PAGE), 3);
  ASSERT_OK(zx_vmar_protect(region.vmar, 0, region.base + PAGE, PAGE));
  EXPECT_EQ(ask(peer, peek, region.bytes + PAGE), -1);
  ASSERT_OK(zx_vmar_destroy(region.vmar));
  EXPECT_EQ(ask(peer, peek, region.bytes + 2 * PAGE), -1);
  stop_peer(peer);
  await_solitude();
  EXPECT_STATUS(map_at(root, 0, 0, vmo, PAGE), ZX_ERR_BAD_STATE);
}

TEST(a_process_that_never_starts_gives_its_mappings_back) {
  zx_handle_t process, root, vmo = new_vmo(PAGE, 0);
  ASSERT_OK(zx_process_create(zx_job_default(), "new", 3, 0, &process, &root));
  ASSERT_OK(map_at(root, READ_WRITE, 0, vmo, PAGE));
  EXPECT_EQ(vmo_info(vmo).num_mappings, 1u);
  zx_handle_close(process);
  EXPECT_EQ(vmo_info(vmo).num_mappings, 0u);
  EXPECT_STATUS(map_at(root, READ_WRITE, 0, vmo, PAGE), ZX_ERR_BAD_STATE);
}

typedef struct last_wish {
  volatile uint8_t* stack;
  zx_handle_t handle;
} last_wish_t;

static void* unmap_and_exit(void* argument) {
  last_wish_t wish = *(last_wish_t*)argument;
  zx_handle_t root = zx_vmar_root_self();
  EXPECT_STATUS(zx_vmar_unmap_handle_close_thread_exit(root, 1, MIB, wish.handle),
                ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_vmar_unmap_handle_close_thread_exit(root, (zx_vaddr_t)wish.stack, MIB, wish.handle));
  abort();
}

TEST(a_thread_can_unmap_as_it_ends_even_its_own_stack) {
  for (int runs_on_it = 0; runs_on_it < 2; runs_on_it++) {
    zx_handle_t vmo = new_vmo(MIB, 0), watcher;
    last_wish_t wish = {map(vmo, READ_WRITE, MIB), ZX_HANDLE_INVALID};
    ASSERT_OK(zx_eventpair_create(0, &watcher, &wish.handle));
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    if (runs_on_it) {
      pthread_attr_setstack(&attributes, (void*)wish.stack, MIB);
    }
    ASSERT_EQ(pthread_create(&thread, &attributes, unmap_and_exit, &wish), 0);
    await_signals(watcher, ZX_EVENTPAIR_PEER_CLOSED);
    EXPECT_EQ(vmo_info(vmo).num_mappings, 0u);
  }
}
