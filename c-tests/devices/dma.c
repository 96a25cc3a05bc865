// Pinning and quarantine, and contiguous and physical VMOs.

#include "support.h"

static zx_handle_t new_vmo(size_t size) {
  zx_handle_t vmo;
  ASSERT_OK(zx_vmo_create(size, ZX_VMO_RESIZABLE, &vmo));
  return vmo;
}

static zx_status_t try_pin(zx_handle_t bti, uint32_t options, zx_handle_t vmo, uint64_t size,
                           size_t count) {
  zx_paddr_t addresses[4];
  zx_handle_t pmt;
  zx_status_t status = zx_bti_pin(bti, options, vmo, 0, size, addresses, count, &pmt);
  return status == ZX_OK ? zx_pmt_unpin(pmt) : status;
}

static zx_paddr_t pin_page(zx_handle_t bti, zx_handle_t vmo, uint64_t offset, zx_handle_t* pmt) {
  zx_paddr_t address;
  ASSERT_OK(zx_bti_pin(bti, ZX_BTI_PERM_READ, vmo, offset, PAGE, &address, 1, pmt));
  return address;
}

static zx_status_t decommit(zx_handle_t vmo) {
  return zx_vmo_op_range(vmo, ZX_VMO_OP_DECOMMIT, 0, PAGE, NULL, 0);
}

TEST(a_page_stays_put_until_its_last_pin_goes) {
  zx_handle_t bti = new_bti(), vmo = new_vmo(2 * PAGE), first, second;
  EXPECT_EQ(pin_page(bti, vmo, 0, &first), pin_page(bti, vmo, 0, &second));
  EXPECT_EQ(GET_INFO(zx_info_vmo_t, vmo, ZX_INFO_VMO).committed_bytes, PAGE);
  EXPECT_EQ(GET_INFO(zx_info_bti_t, bti, ZX_INFO_BTI).pmo_count, 2);
  EXPECT_OK(zx_pmt_unpin(first));
  EXPECT_FALSE(is_open(first));
  EXPECT_STATUS(decommit(vmo), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_vmo_set_size(vmo, 0), ZX_ERR_BAD_STATE);
  EXPECT_OK(zx_vmo_set_size(vmo, PAGE));
  EXPECT_OK(zx_pmt_unpin(second));
  EXPECT_OK(decommit(vmo));
}

TEST(a_snapshot_gets_a_page_of_its_own) {
  zx_handle_t bti = new_bti(), vmo = new_vmo(PAGE), snapshot, pmt;
  char text[4];
  ASSERT_OK(zx_vmo_write(vmo, "abc", 0, 4));
  ASSERT_OK(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, PAGE, &snapshot));
  EXPECT_NE(pin_page(bti, vmo, 0, &pmt), pin_page(bti, snapshot, 0, &pmt));
  ASSERT_OK(zx_vmo_read(snapshot, text, 0, 4));
  EXPECT_STREQ(text, "abc");
}

TEST(a_bad_request_pins_nothing) {
  const uint32_t read = ZX_BTI_PERM_READ;
  zx_handle_t bti = new_bti(), vmo = new_vmo(2 * PAGE), pmt;
  EXPECT_OK(try_pin(bti, read | ZX_BTI_COMPRESS, vmo, 2 * PAGE, 2));
  EXPECT_STATUS(try_pin(bti, read, vmo, 2 * PAGE, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_pin(bti, read, vmo, 100, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_pin(bti, read, vmo, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_pin(bti, 0, vmo, PAGE, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_pin(bti, read | ZX_BTI_CONTIGUOUS, vmo, PAGE, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_pin(bti, read, vmo, 3 * PAGE, 3), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(
      try_pin(bti, ZX_BTI_PERM_WRITE, duplicate(vmo, ZX_RIGHT_MAP | ZX_RIGHT_READ), PAGE, 1),
      ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_bti_pin(bti, read, vmo, 0, PAGE, BAD_POINTER, 1, &pmt), ZX_ERR_INVALID_ARGS);
  EXPECT_OK(decommit(vmo));
  EXPECT_STATUS(zx_pmt_unpin(vmo), ZX_ERR_WRONG_TYPE);
  EXPECT_FALSE(is_open(vmo));
}

static void pin_and_die(void* argument) {
  zx_handle_t *handles = argument, pmt;
  pin_page(handles[0], handles[1], 0, &pmt);
  raise(SIGKILL);
}

TEST(a_dead_drivers_pages_are_in_quarantine) {
  zx_handle_t bti = new_bti(), vmo = new_vmo(PAGE);
  EXPECT_EQ(test_wait(test_fork(pin_and_die, (zx_handle_t[]){bti, vmo})), -SIGKILL);
  await_solitude();
  EXPECT_EQ(GET_INFO(zx_info_bti_t, bti, ZX_INFO_BTI).quarantine_count, 1);
  EXPECT_STATUS(decommit(vmo), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(try_pin(bti, ZX_BTI_PERM_READ, vmo, PAGE, 1), ZX_ERR_BAD_STATE);
  EXPECT_OK(zx_bti_release_quarantine(bti));
  EXPECT_EQ(GET_INFO(zx_info_bti_t, bti, ZX_INFO_BTI).pmo_count, 0);
  EXPECT_OK(decommit(vmo));
}

TEST(nothing_leaks_whatever_is_closed_first) {
  zx_handle_close(new_bti());
  arena_used();
  uint64_t before = arena_used();
  for (int first = 0; first < 3; first++) {
    zx_handle_t handles[3] = {new_bti(), new_vmo(PAGE)};
    pin_page(handles[0], handles[1], 0, &handles[2]);
    for (int i = 0; i < 3; i++) {
      zx_handle_close(handles[(first + i) % 3]);
    }
    EXPECT_EQ(arena_used(), before);
  }
}

TEST(a_contiguous_vmo_is_aligned_and_stays_committed) {
  zx_handle_t bti = new_bti(), vmo, child, pmt;
  EXPECT_STATUS(zx_vmo_create_contiguous(bti, 100, 0, &vmo), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_create_contiguous(bti, PAGE, 11, &vmo), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_create_contiguous(bti, 1ul << 50, 0, &vmo), ZX_ERR_NO_MEMORY);
  ASSERT_OK(zx_vmo_create_contiguous(bti, 4 * PAGE, 21, &vmo));
  EXPECT_STATUS(decommit(vmo), ZX_ERR_NOT_SUPPORTED);
  EXPECT_OK(zx_vmo_op_range(vmo, ZX_VMO_OP_ZERO, 0, 4 * PAGE, NULL, 0));
  EXPECT_EQ(GET_INFO(zx_info_vmo_t, vmo, ZX_INFO_VMO).committed_bytes, 4 * PAGE);
  EXPECT_STATUS(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, PAGE, &child),
                ZX_ERR_INVALID_ARGS);
  zx_paddr_t base;
  ASSERT_OK(
      zx_bti_pin(bti, ZX_BTI_PERM_WRITE | ZX_BTI_CONTIGUOUS, vmo, 0, 4 * PAGE, &base, 1, &pmt));
  EXPECT_EQ(base % (1 << 21), 0);
  ASSERT_OK(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SLICE, 2 * PAGE, 2 * PAGE, &child));
  EXPECT_TRUE(GET_INFO(zx_info_vmo_t, child, ZX_INFO_VMO).flags & ZX_INFO_VMO_CONTIGUOUS);
  EXPECT_EQ(pin_page(bti, child, PAGE, &pmt), base + 3 * PAGE);
}

TEST(physical_vmos_show_the_same_lasting_memory) {
  const zx_paddr_t base = 0xfe000000;
  zx_handle_t root = zx_take_startup_handle(PA_MMIO_RESOURCE), mmio, vmo, other, pmt;
  ASSERT_OK(zx_resource_create(root, ZX_RSRC_KIND_MMIO, base, 2 * PAGE, "", 0, &mmio));
  EXPECT_STATUS(zx_vmo_create_physical(mmio, base, 3 * PAGE, &vmo), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_vmo_create_physical(root, 1ul << 48, PAGE, &vmo), ZX_ERR_ACCESS_DENIED);
  ASSERT_OK(zx_vmo_create_physical(mmio, base + PAGE, PAGE, &vmo));
  volatile uint32_t* words = map_words(vmo);
  words[1] = 77;
  ASSERT_OK(zx_vmar_unmap(zx_vmar_root_self(), (zx_vaddr_t)words, PAGE));
  zx_handle_close(vmo);

  ASSERT_OK(zx_vmo_create_physical(mmio, base, 2 * PAGE, &vmo));
  zx_info_vmo_t info = GET_INFO(zx_info_vmo_t, vmo, ZX_INFO_VMO);
  EXPECT_EQ(info.flags,
            ZX_INFO_VMO_TYPE_PHYSICAL | ZX_INFO_VMO_CONTIGUOUS | ZX_INFO_VMO_VIA_HANDLE);
  EXPECT_EQ(info.cache_policy, ZX_CACHE_POLICY_UNCACHED);
  EXPECT_OK(zx_vmo_set_cache_policy(vmo, ZX_CACHE_POLICY_CACHED));
  EXPECT_STATUS(zx_vmo_write(vmo, "", 0, 1), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(decommit(vmo), ZX_ERR_NOT_SUPPORTED);
  ASSERT_OK(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SLICE, PAGE, PAGE, &other));
  EXPECT_EQ(map_words(other)[1], 77);
  EXPECT_EQ(pin_page(new_bti(), other, 0, &pmt), base + PAGE);
}

TEST(pages_do_not_leave_their_addresses) {
  zx_handle_t fixed[2], pager, port, paged;
  ASSERT_OK(zx_vmo_create_contiguous(new_bti(), PAGE, 0, &fixed[0]));
  ASSERT_OK(zx_vmo_create_physical(zx_take_startup_handle(PA_MMIO_RESOURCE), 0, PAGE, &fixed[1]));
  ASSERT_OK(zx_pager_create(0, &pager));
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_pager_create_vmo(pager, 0, port, 0, PAGE, &paged));
  for (int i = 0; i < 2; i++) {
    EXPECT_STATUS(zx_pager_supply_pages(pager, paged, 0, PAGE, fixed[i], 0), ZX_ERR_NOT_SUPPORTED);
    EXPECT_STATUS(zx_vmo_transfer_data(new_vmo(PAGE), 0, 0, PAGE, fixed[i], 0),
                  ZX_ERR_NOT_SUPPORTED);
    EXPECT_STATUS(zx_vmo_transfer_data(fixed[i], 0, 0, PAGE, new_vmo(PAGE), 0),
                  ZX_ERR_NOT_SUPPORTED);
  }
}

static zx_info_kmem_stats_extended_t memory_stats(void) {
  return GET_INFO(zx_info_kmem_stats_extended_t, system_resource(), ZX_INFO_KMEM_STATS_EXTENDED);
}

TEST(the_system_counts_wired_and_discardable_pages) {
  zx_handle_t bti = new_bti(), vmo, first, second;
  ASSERT_OK(zx_vmo_create(2 * PAGE, ZX_VMO_DISCARDABLE, &vmo));
  pin_page(bti, vmo, 0, &first);
  pin_page(bti, vmo, 0, &second);
  EXPECT_EQ(memory_stats().vmo_discardable_unlocked_bytes, PAGE);
  EXPECT_EQ(memory_stats().wired_bytes, PAGE);
  ASSERT_OK(zx_pmt_unpin(first));
  EXPECT_EQ(memory_stats().wired_bytes, PAGE);
  ASSERT_OK(zx_pmt_unpin(second));
  EXPECT_EQ(memory_stats().wired_bytes, 0);
}

TEST(a_part_of_a_page_of_mmio_grants_the_page) {
  zx_handle_t root = zx_take_startup_handle(PA_MMIO_RESOURCE), mmio, vmo;
  ASSERT_OK(zx_resource_create(root, ZX_RSRC_KIND_MMIO, PAGE + 16, 16, "", 0, &mmio));
  EXPECT_OK(zx_vmo_create_physical(mmio, PAGE, PAGE, &vmo));
  EXPECT_STATUS(zx_vmo_create_physical(mmio, 0, PAGE, &vmo), ZX_ERR_OUT_OF_RANGE);
}
