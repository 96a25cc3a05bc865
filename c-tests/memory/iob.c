// IOBuffers.

#include <zircon/syscalls-next.h>
#include <zircon/syscalls/iob.h>

#include "support.h"

#define EP0_MAPS (ZX_IOB_ACCESS_EP0_CAN_MAP_READ | ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE)
#define EP1_WRITES ZX_IOB_ACCESS_EP1_CAN_MEDIATED_WRITE

static zx_handle_t ends[2];

static zx_status_t create(const zx_iob_region_t* regions, size_t count) {
  return zx_iob_create(0, regions, count, &ends[0], &ends[1]);
}

static zx_status_t try_map(zx_handle_t end, zx_vm_option_t options, uint32_t region) {
  zx_vaddr_t address;
  return zx_vmar_map_iob(zx_vmar_root_self(), options, 0, end, region, 0, PAGE, &address);
}

static void* map_region(zx_handle_t end, zx_vm_option_t options, uint32_t region, size_t size) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map_iob(zx_vmar_root_self(), options, 0, end, region, 0, size, &address));
  return (void*)address;
}

TEST(each_endpoint_has_its_own_access_to_each_region) {
  zx_iob_region_t regions[] = {
      {.access = EP0_MAPS, .size = 1},
      {.access = EP0_MAPS | ZX_IOB_ACCESS_EP1_CAN_MAP_READ, .size = PAGE + 1},
  };
  ASSERT_OK(create(regions, 2));
  EXPECT_STATUS(try_map(ends[1], 0, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(try_map(ends[1], READ_WRITE, 1), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(try_map(ends[0], READ_WRITE, 2), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(try_map(duplicate(ends[0], ZX_RIGHT_READ | ZX_RIGHT_MAP), READ_WRITE, 0),
                ZX_ERR_ACCESS_DENIED);
  *(char*)map_region(ends[0], READ_WRITE, 1, PAGE) = 5;
  EXPECT_EQ(*(char*)map_region(ends[1], ZX_VM_PERM_READ, 1, PAGE), 5);

  zx_info_iob_t info;
  zx_iob_region_info_t seen[2];
  ASSERT_OK(zx_object_get_info(ends[1], ZX_INFO_IOB, &info, sizeof(info), NULL, NULL));
  EXPECT_EQ(info.region_count, 2u);
  ASSERT_OK(zx_object_get_info(ends[1], ZX_INFO_IOB_REGIONS, seen, sizeof(seen), NULL, NULL));
  EXPECT_EQ(seen[1].region.size, 2 * PAGE);
  EXPECT_EQ(seen[1].region.access, ZX_IOB_ACCESS_EP0_CAN_MAP_READ | EP0_MAPS << 4);

  zx_info_vmo_t vmos[8];
  ASSERT_OK(zx_object_set_property(ends[0], ZX_PROP_NAME, "pair", 4));
  ASSERT_OK(
      zx_object_get_info(zx_process_self(), ZX_INFO_PROCESS_VMOS, vmos, sizeof(vmos), NULL, NULL));
  EXPECT_TRUE(vmos[1].koid == seen[1].koid && vmos[1].flags & ZX_INFO_VMO_VIA_IOB_HANDLE);
  EXPECT_STREQ(vmos[1].name, "pair");
}

TEST(the_older_names_give_each_endpoint_its_access) {
  zx_iob_region_t regions[] = {
      {.type = ZX_IOB_REGION_TYPE_PRIVATE,
       .access = ZX_IOB_EP0_CAN_MAP_READ | ZX_IOB_EP1_CAN_MAP_READ | ZX_IOB_EP1_CAN_MAP_WRITE,
       .size = PAGE,
       .discipline.type = ZX_IOB_DISCIPLINE_TYPE_NONE},
      {.access = ZX_IOB_EP0_CAN_MAP_READ | ZX_IOB_EP0_CAN_MAP_WRITE, .size = PAGE},
  };
  ASSERT_OK(create(regions, 2));
  *(char*)map_region(ends[1], READ_WRITE, 0, PAGE) = 7;
  EXPECT_EQ(*(char*)map_region(ends[0], ZX_VM_PERM_READ, 0, PAGE), 7);
  EXPECT_EQ(*(char*)map_region(ends[0], READ_WRITE, 1, PAGE), 0);
  EXPECT_STATUS(try_map(ends[0], READ_WRITE, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(try_map(ends[1], ZX_VM_PERM_READ, 1), ZX_ERR_ACCESS_DENIED);
}

TEST(unsound_regions_are_refused) {
  static const zx_iob_region_t unsound[] = {
      {.access = ZX_IOB_ACCESS_EP0_CAN_MAP_READ, .size = PAGE},
      {.access = EP0_MAPS | EP1_WRITES, .size = PAGE},
      {.type = 7, .access = EP0_MAPS, .size = PAGE},
      {.access = EP0_MAPS, .size = PAGE, .discipline.type = 9},
      {.access = EP0_MAPS, .size = PAGE, .private_region.options = 1 << 20},
      {.access = EP1_WRITES,
       .size = PAGE,
       .discipline.type = ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER},
  };
  static zx_iob_region_t regions[ZX_IOB_MAX_REGIONS + 1] = {{.access = EP0_MAPS, .size = PAGE}};
  uint64_t used = arena_used();
  for (size_t i = 0; i < sizeof(unsound) / sizeof(*unsound); i++) {
    regions[1] = unsound[i];
    EXPECT_STATUS(create(regions, 2), ZX_ERR_INVALID_ARGS);
  }
  EXPECT_STATUS(create(regions, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(create(&(zx_iob_region_t){.size = PAGE}, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_iob_create(1, regions, 1, &ends[0], &ends[1]), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_iob_create(0, regions, 1, NULL, &ends[1]), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(create(BAD_POINTER, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(create(regions, ZX_IOB_MAX_REGIONS + 1), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_iob_create(0, regions, 1, &ends[0], BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(arena_used(), used);
}

TEST(the_peer_is_closed_when_its_handles_and_mappings_are_gone) {
  ASSERT_OK(create(&(zx_iob_region_t){.access = EP0_MAPS, .size = 2 * PAGE}, 1));
  uint8_t* bytes = map_region(ends[0], READ_WRITE, 0, 2 * PAGE);
  bytes[0] = 1;
  zx_handle_close(ends[0]);
  unmap(bytes, PAGE);
  EXPECT_EQ(signals_of(ends[1]), 0u);
  unmap(bytes + PAGE, PAGE);
  EXPECT_EQ(signals_of(ends[1]), ZX_IOB_PEER_CLOSED);
  zx_handle_close(ends[1]);
  EXPECT_EQ(host_bytes(), 0u);
}

TEST(the_id_allocator_lays_blobs_out_for_readers) {
  ASSERT_OK(create(&(zx_iob_region_t){.access = EP0_MAPS | EP1_WRITES,
                                      .size = PAGE,
                                      .discipline.type = ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR},
                   1));
  uint32_t *words = map_region(ends[0], READ_WRITE, 0, PAGE), id;
  for (uint32_t expected = 0; expected < 20; expected++) {
    ASSERT_OK(zx_iob_allocate_id(ends[1], 0, 0, "blob", 5, &id));
    EXPECT_EQ(id, expected);
  }
  EXPECT_TRUE(words[0] == 20 && words[1] == PAGE - 100 && words[4] == 5 && words[5] == PAGE - 10);
  EXPECT_STREQ((char*)words + words[5], "blob");
  EXPECT_STATUS(zx_iob_allocate_id(ends[0], 0, 0, "", 1, &id), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_iob_allocate_id(ends[1], 0, 1, "", 1, &id), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_iob_allocate_id(ends[1], 0, 0, BAD_POINTER, 1, &id), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_iob_allocate_id(ends[1], 0, 0, words, PAGE, &id), ZX_ERR_NO_MEMORY);
  EXPECT_STATUS(zx_iob_writev(ends[1], 0, 0, NULL, 0), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(
      zx_vmar_op_range(zx_vmar_root_self(), ZX_VMAR_OP_DECOMMIT, (zx_vaddr_t)words, PAGE, NULL, 0),
      ZX_ERR_BAD_STATE);
  EXPECT_EQ(words[0], 20u);
  words[0] = UINT32_MAX;
  EXPECT_STATUS(zx_iob_allocate_id(ends[1], 0, 0, "", 1, &id), ZX_ERR_IO_DATA_INTEGRITY);
}

static zx_handle_t ring_writer(zx_handle_t shared, uint64_t tag) {
  zx_iob_region_t region = {
      .type = ZX_IOB_REGION_TYPE_SHARED,
      .access = EP0_MAPS | EP1_WRITES,
      .discipline = {.type = ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER, .reserved = {tag}},
  };
  memcpy(region.max_extension, &(zx_iob_region_shared_t){.shared_region = shared}, 32);
  ASSERT_OK(create(&region, 1));
  return ends[1];
}

TEST(several_writers_fill_one_ring_which_wraps) {
  zx_handle_t shared, port;
  zx_port_packet_t packet;
  EXPECT_STATUS(zx_iob_create_shared_region(0, PAGE + 1, &shared), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_iob_create_shared_region(0, 2 * PAGE, &shared));
  zx_handle_t first = ring_writer(shared, 11), second = ring_writer(shared, 22);
  volatile uint64_t *counts = map_region(ends[0], READ_WRITE, 0, 2 * PAGE),
                    *ring = counts + PAGE / 8;
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_object_wait_async(shared, port, 0, ZX_IOB_SHARED_REGION_UPDATED, 0));

  static char filler[PAGE];
  ASSERT_OK(zx_iob_writev(first, 0, 0, &(zx_iovec_t){filler, PAGE - 45}, 1));
  EXPECT_TRUE(counts[0] == PAGE - 24 && ring[0] == 11 && ring[1] == PAGE - 45);
  EXPECT_OK(zx_port_wait(port, 0, &packet));
  EXPECT_EQ(signals_of(shared), 0u);

  zx_iovec_t parts[] = {{"wraps ", 6}, {"around", 7}};
  EXPECT_STATUS(zx_iob_writev(second, 0, 0, parts, 2), ZX_ERR_NO_SPACE);
  counts[1] = counts[0];
  EXPECT_STATUS(zx_iob_writev(second, 0, 0, &(zx_iovec_t){BAD_POINTER, 1}, 1), ZX_ERR_NOT_FOUND);
  ASSERT_OK(zx_iob_writev(second, 0, 0, parts, 2));
  EXPECT_TRUE(counts[0] == PAGE + 8 && ring[PAGE / 8 - 3] == 22 && ring[PAGE / 8 - 2] == 13);
  EXPECT_STREQ((char*)ring, "ound");
  EXPECT_STATUS(zx_iob_writev(second, 0, 0, &(zx_iovec_t){filler, 65520}, 1), ZX_ERR_INVALID_ARGS);
  counts[1] = counts[0] + 8;
  EXPECT_STATUS(zx_iob_writev(second, 0, 0, parts, 2), ZX_ERR_IO_DATA_INTEGRITY);
}
