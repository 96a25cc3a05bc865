// VMOs on their own, their slices and their references.

#include "support.h"

TEST(sizes_are_whole_pages_and_the_stream_size_is_exact) {
  zx_handle_t vmo = new_vmo(PAGE + 5, 0);
  EXPECT_EQ(size_of(vmo), 2 * PAGE);
  EXPECT_EQ(stream_size_of(vmo), PAGE + 5);
  EXPECT_EQ(basic_info(vmo).rights, ZX_DEFAULT_VMO_RIGHTS);
  EXPECT_EQ(signals_of(vmo), ZX_VMO_ZERO_CHILDREN);
  EXPECT_EQ(size_of(new_vmo(0, 0)), 0u);
}

TEST(bad_arguments_change_nothing) {
  zx_handle_t vmo = numbered_vmo(2, 0), out;
  uint8_t bytes[2] = {9, 9};
  uint64_t used = arena_used();
  EXPECT_STATUS(zx_vmo_create(UINT64_MAX, 0, &out), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_vmo_create(1, 1 << 20, &out), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_create(1, ZX_VMO_RESIZABLE | ZX_VMO_UNBOUNDED, &out), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_create(1, 0, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_write(vmo, bytes, 2 * PAGE - 1, 2), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_vmo_write(vmo, bytes, UINT64_MAX, 2), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_vmo_read(vmo, bytes, 1, SIZE_MAX), ZX_ERR_OUT_OF_RANGE);
  // Often enough for both ways of copying to be tried.
  for (int round = 0; round < 20; round++) {
    EXPECT_STATUS(zx_vmo_write(vmo, BAD_POINTER, 0, 1), ZX_ERR_INVALID_ARGS);
    EXPECT_STATUS(zx_vmo_read(vmo, BAD_POINTER, 0, 1), ZX_ERR_INVALID_ARGS);
  }
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_DECOMMIT, 1, PAGE), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_ZERO, PAGE, UINT64_MAX), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_CACHE_SYNC, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(op(vmo, 99, 0, PAGE), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_set_size(vmo, PAGE), ZX_ERR_UNAVAILABLE);
  EXPECT_STATUS(zx_vmo_set_stream_size(vmo, 2 * PAGE + 1), ZX_ERR_OUT_OF_RANGE);
  const uint32_t kSnapshot = ZX_VMO_CHILD_SNAPSHOT;
  EXPECT_STATUS(zx_vmo_create_child(vmo, kSnapshot, 1, PAGE, &out), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_create_child(vmo, kSnapshot, -PAGE, PAGE, &out), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_vmo_create_child(vmo, 0, 0, PAGE, &out), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SLICE, PAGE, 2 * PAGE, &out),
                ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(arena_used(), used);
  EXPECT_STATUS(zx_vmo_create_child(vmo, kSnapshot, 0, PAGE, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(signals_of(vmo), ZX_VMO_ZERO_CHILDREN);
  EXPECT_EQ(get(vmo, 0), 1);
  EXPECT_EQ(get(vmo, 2 * PAGE - 1), 0);
}

TEST(each_operation_needs_its_right) {
  zx_handle_t vmo = new_vmo(PAGE, ZX_VMO_RESIZABLE), out;
  zx_handle_t reader = duplicate(vmo, ZX_RIGHT_READ), writer = duplicate(vmo, ZX_RIGHT_WRITE);
  uint8_t byte = 0;
  EXPECT_STATUS(zx_vmo_write(reader, &byte, 0, 1), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmo_read(writer, &byte, 0, 1), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmo_set_size(writer, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmo_set_stream_size(reader, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(op(reader, ZX_VMO_OP_COMMIT, 0, PAGE), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(op(writer, ZX_VMO_OP_PREFETCH, 0, PAGE), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmo_set_cache_policy(reader, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmo_create_child(reader, ZX_VMO_CHILD_SNAPSHOT, 0, 0, &out),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmo_read(new_event(), &byte, 0, 1), ZX_ERR_WRONG_TYPE);
}

TEST(only_what_is_written_costs_memory_and_closing_returns_it) {
  uint64_t used = arena_used();
  zx_handle_t vmo = new_vmo(TIB, 0);
  static uint8_t megabyte[MIB];
  for (int round = 0; round < 20; round++) {
    ASSERT_OK(zx_vmo_read(vmo, megabyte, TIB / 2 - MIB / 2, MIB));
    put(vmo, TIB / 2, 7);
  }
  put(vmo, TIB - 1, 8);
  EXPECT_EQ(megabyte[MIB / 2], 7);
  EXPECT_EQ(vmo_info(vmo).committed_bytes, 2 * PAGE);
  EXPECT_EQ(host_bytes(), 2 * PAGE);
  zx_handle_close(vmo);
  EXPECT_EQ(host_bytes(), 0u);
  EXPECT_EQ(arena_used(), used);
}

TEST(an_unbounded_vmo_can_be_used_to_its_last_byte) {
  zx_handle_t vmo = new_vmo(10, ZX_VMO_UNBOUNDED);
  uint64_t size = size_of(vmo);
  EXPECT_GT(size, (uint64_t)1 << 63);
  EXPECT_EQ(stream_size_of(vmo), 10u);
  put(vmo, size - 1, 3);
  put(vmo, 0, 4);
  zx_handle_t copy = snapshot(vmo, size);
  ASSERT_OK(zx_vmo_set_stream_size(vmo, 5));
  EXPECT_EQ(get(vmo, size - 1), 0);
  EXPECT_EQ(get(copy, size - 1), 3);
  EXPECT_EQ(get(vmo, 0), 4);
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_COMMIT, 0, size), ZX_ERR_NO_MEMORY);
}

TEST(resizing_zeros_what_was_cut_off) {
  zx_handle_t vmo = numbered_vmo(3, ZX_VMO_RESIZABLE);
  put(vmo, PAGE + 10, 9);
  ASSERT_OK(zx_vmo_set_size(vmo, PAGE + 10));
  EXPECT_EQ(size_of(vmo), 2 * PAGE);
  EXPECT_EQ(stream_size_of(vmo), PAGE + 10);
  EXPECT_EQ(host_bytes(), 2 * PAGE);
  ASSERT_OK(zx_vmo_set_size(vmo, 3 * PAGE));
  EXPECT_EQ(get(vmo, PAGE), 2);
  EXPECT_EQ(get(vmo, PAGE + 10), 0);
  EXPECT_EQ(get(vmo, 2 * PAGE), 0);
}

TEST(a_refused_resize_leaves_the_size) {
  zx_handle_t vmo = new_vmo(PAGE, ZX_VMO_RESIZABLE);
  EXPECT_STATUS(zx_vmo_set_size(ZX_HANDLE_INVALID, 0), ZX_ERR_BAD_HANDLE);
  EXPECT_STATUS(zx_vmo_set_size(new_event(), 0), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(zx_vmo_set_size(without(vmo, ZX_RIGHT_WRITE), 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_vmo_set_size(vmo, UINT64_MAX), ZX_ERR_OUT_OF_RANGE);
  EXPECT_EQ(size_of(vmo), PAGE);
}

TEST(resizing_within_a_page_zeros_the_rest_of_it) {
  zx_handle_t vmo = numbered_vmo(1, ZX_VMO_RESIZABLE);
  put(vmo, PAGE - 1, 9);
  ASSERT_OK(zx_vmo_set_size(vmo, 1));
  uint64_t size;
  ASSERT_OK(zx_object_get_property(vmo, ZX_PROP_VMO_CONTENT_SIZE, &size, sizeof(size)));
  EXPECT_TRUE(size == 1 && size_of(vmo) == PAGE);
  EXPECT_TRUE(get(vmo, 0) == 1 && get(vmo, PAGE - 1) == 0);
}

TEST(the_content_size_property_is_the_stream_size) {
  zx_handle_t vmo = numbered_vmo(2, 0);
  uint64_t size = 1;
  ASSERT_OK(zx_object_set_property(vmo, ZX_PROP_VMO_CONTENT_SIZE, &size, sizeof(size)));
  size = 0;
  ASSERT_OK(zx_object_get_property(vmo, ZX_PROP_VMO_CONTENT_SIZE, &size, sizeof(size)));
  EXPECT_EQ(size, 1u);
  EXPECT_EQ(size_of(vmo), 2 * PAGE);
  EXPECT_EQ(get(vmo, 0), 1);
  EXPECT_EQ(get(vmo, PAGE), 0);
}

TEST(commit_decommit_and_zero_show_in_the_figures) {
  zx_handle_t vmo = new_vmo(8 * PAGE, 0);
  put(vmo, PAGE, 5);
  ASSERT_OK(op(vmo, ZX_VMO_OP_COMMIT, 1, 5 * PAGE));
  EXPECT_EQ(vmo_info(vmo).committed_bytes, 6 * PAGE);
  EXPECT_EQ(get(vmo, PAGE), 5);
  ASSERT_OK(op(vmo, ZX_VMO_OP_DECOMMIT, 4 * PAGE, 4 * PAGE));
  EXPECT_EQ(vmo_info(vmo).committed_bytes, 4 * PAGE);
  ASSERT_OK(op(vmo, ZX_VMO_OP_ZERO, PAGE + 1, 6 * PAGE));
  EXPECT_EQ(vmo_info(vmo).committed_bytes, 2 * PAGE);
  EXPECT_EQ(get(vmo, PAGE), 5);
}

TEST(slices_and_references_show_their_parents_pages) {
  zx_handle_t vmo = numbered_vmo(4, 0), slice = new_child(vmo, ZX_VMO_CHILD_SLICE, PAGE, 3 * PAGE);
  zx_handle_t inner = new_child(slice, ZX_VMO_CHILD_SLICE, PAGE, PAGE);
  put(inner, 1, 9);
  EXPECT_EQ(get(inner, 0), 3);
  EXPECT_EQ(get(vmo, 2 * PAGE + 1), 9);
  EXPECT_EQ(vmo_info(inner).committed_bytes, 0u);
  EXPECT_EQ(vmo_info(inner).parent_koid, basic_info(slice).koid);
  EXPECT_FALSE(can_read(map(inner, ZX_VM_PERM_READ, 2 * PAGE) + PAGE));

  zx_handle_t resizable = numbered_vmo(1, ZX_VMO_RESIZABLE), out;
  zx_handle_t fixed = new_child(resizable, ZX_VMO_CHILD_REFERENCE, 0, 0);
  zx_handle_t loose = new_child(resizable, ZX_VMO_CHILD_REFERENCE | ZX_VMO_CHILD_RESIZABLE, 0, 0);
  ASSERT_OK(zx_vmo_set_size(loose, PAGE + 1));
  EXPECT_EQ(size_of(fixed), 2 * PAGE);
  EXPECT_EQ(stream_size_of(resizable), PAGE + 1);
  EXPECT_STATUS(zx_vmo_set_size(fixed, 0), ZX_ERR_UNAVAILABLE);
  EXPECT_STATUS(zx_vmo_create_child(resizable, ZX_VMO_CHILD_SLICE, 0, PAGE, &out),
                ZX_ERR_NOT_SUPPORTED);
  zx_handle_close(resizable);
  EXPECT_EQ(get(fixed, 0), 1);
}

TEST(zero_children_waits_for_grandchildren_and_their_mappings) {
  zx_handle_t vmo = new_vmo(PAGE, 0), child = snapshot(vmo, PAGE),
              grandchild = snapshot(child, PAGE);
  volatile uint8_t* bytes = map(grandchild, ZX_VM_PERM_READ, PAGE);
  zx_handle_close(child);
  EXPECT_EQ(vmo_info(grandchild).parent_koid, basic_info(vmo).koid);
  zx_handle_close(grandchild);
  EXPECT_EQ(signals_of(vmo), 0u);
  EXPECT_EQ(vmo_info(vmo).num_children, 1u);
  unmap(bytes, PAGE);
  EXPECT_EQ(signals_of(vmo), ZX_VMO_ZERO_CHILDREN);
}

TEST(transferring_moves_pages_even_where_the_ranges_overlap) {
  zx_handle_t from = numbered_vmo(4, 0), to = numbered_vmo(4, 0);
  volatile uint8_t *old = map(from, READ_WRITE, 4 * PAGE), *new = map(to, READ_WRITE, 4 * PAGE);
  ASSERT_OK(zx_vmo_transfer_data(to, 0, 0, 2 * PAGE, from, 2 * PAGE));
  EXPECT_EQ(host_bytes(), 6 * PAGE);
  EXPECT_EQ(new[PAGE], 4);
  EXPECT_EQ(old[3 * PAGE], 0);
  ASSERT_OK(zx_vmo_transfer_data(to, 0, PAGE, 3 * PAGE, to, 0));
  EXPECT_EQ(new[0] * 1000 + new[PAGE] * 100 + new[2 * PAGE] * 10 + new[3 * PAGE], 343);
  EXPECT_STATUS(zx_vmo_transfer_data(to, 0, 1, PAGE, from, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_vmo_transfer_data(to, 0, 4 * PAGE, PAGE, from, 0), ZX_ERR_OUT_OF_RANGE);
  EXPECT_EQ(old[0], 1);
}

TEST(a_discardable_vmo_counts_its_locks) {
  zx_handle_t vmo = new_vmo(PAGE, ZX_VMO_DISCARDABLE);
  zx_vmo_lock_state_t state;
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_LOCK, 0, PAGE), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_UNLOCK, 0, PAGE), ZX_ERR_BAD_STATE);
  ASSERT_OK(zx_vmo_op_range(vmo, ZX_VMO_OP_LOCK, 0, PAGE, &state, sizeof(state)));
  EXPECT_EQ(state.size, PAGE);
  EXPECT_EQ(state.discarded_size, 0u);
  EXPECT_OK(op(vmo, ZX_VMO_OP_TRY_LOCK, 0, PAGE));
  EXPECT_OK(op(vmo, ZX_VMO_OP_UNLOCK, 0, PAGE));
  EXPECT_OK(op(vmo, ZX_VMO_OP_UNLOCK, 0, PAGE));
  EXPECT_STATUS(op(vmo, ZX_VMO_OP_UNLOCK, 0, PAGE), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(op(new_vmo(PAGE, 0), ZX_VMO_OP_TRY_LOCK, 0, PAGE), ZX_ERR_NOT_SUPPORTED);
}

TEST(an_uncached_vmo_can_only_be_mapped) {
  zx_handle_t vmo = new_vmo(PAGE, 0);
  uint8_t byte;
  ASSERT_OK(zx_vmo_set_cache_policy(vmo, ZX_CACHE_POLICY_UNCACHED));
  EXPECT_EQ(vmo_info(vmo).cache_policy, ZX_CACHE_POLICY_UNCACHED);
  EXPECT_STATUS(zx_vmo_read(vmo, &byte, 0, 1), ZX_ERR_BAD_STATE);
  EXPECT_TRUE(can_write(map(vmo, READ_WRITE, PAGE)));
  EXPECT_STATUS(zx_vmo_set_cache_policy(vmo, ZX_CACHE_POLICY_CACHED), ZX_ERR_BAD_STATE);
}

TEST(code_runs_once_the_vmo_is_made_executable) {
  static const uint8_t kReturn42[] = {0xb8, 42, 0, 0, 0, 0xc3};
  const zx_vm_option_t kCode = ZX_VM_PERM_READ | ZX_VM_PERM_EXECUTE;
  zx_handle_t vmo = new_vmo(PAGE, 0), code;
  zx_vaddr_t address;
  ASSERT_OK(zx_vmo_write(vmo, kReturn42, 0, sizeof(kReturn42)));
  EXPECT_STATUS(zx_vmar_map(zx_vmar_root_self(), kCode, 0, vmo, 0, PAGE, &address),
                ZX_ERR_ACCESS_DENIED);
  zx_handle_t copy = duplicate(vmo, ZX_RIGHT_SAME_RIGHTS);
  EXPECT_STATUS(zx_vmo_replace_as_executable(copy, new_event(), &code), ZX_ERR_WRONG_TYPE);
  EXPECT_FALSE(is_open(copy));
  ASSERT_OK(zx_vmo_replace_as_executable(vmo, ZX_HANDLE_INVALID, &code));
  int (*function)(void) = (int (*)(void))(uintptr_t)map(code, kCode, PAGE);
  zx_membarrier_sync_process_insn();
  zx_membarrier_sync_process_data();
  EXPECT_EQ(function(), 42);
  EXPECT_EQ(basic_info(snapshot(code, PAGE)).rights & ZX_RIGHT_EXECUTE, 0u);
}

TEST(every_version_of_the_record_is_filled_in) {
  zx_handle_t vmo = numbered_vmo(2, ZX_VMO_RESIZABLE);
  ASSERT_OK(zx_object_set_property(vmo, ZX_PROP_NAME, "pages", 5));
  map(vmo, ZX_VM_PERM_READ, PAGE);
  zx_info_vmo_t info = vmo_info(vmo);
  EXPECT_STREQ(info.name, "pages");
  EXPECT_EQ(info.flags, ZX_INFO_VMO_TYPE_PAGED | ZX_INFO_VMO_RESIZABLE | ZX_INFO_VMO_VIA_HANDLE);
  EXPECT_EQ(info.handle_rights, ZX_DEFAULT_VMO_RIGHTS | ZX_RIGHT_RESIZE);
  EXPECT_EQ(info.num_mappings, 1u);
  EXPECT_EQ(info.populated_private_bytes, 2 * PAGE);
  const uint32_t topics[] = {ZX_INFO_VMO_V1, ZX_INFO_VMO_V2, ZX_INFO_VMO_V3};
  const size_t sizes[] = {sizeof(zx_info_vmo_v1_t), sizeof(zx_info_vmo_v2_t),
                          sizeof(zx_info_vmo_v3_t)};
  for (int i = 0; i < 3; i++) {
    zx_info_vmo_t older;
    EXPECT_STATUS(zx_object_get_info(vmo, topics[i], &older, sizes[i] - 1, NULL, NULL),
                  ZX_ERR_BUFFER_TOO_SMALL);
    ASSERT_OK(zx_object_get_info(vmo, topics[i], &older, sizes[i], NULL, NULL));
    EXPECT_BYTES_EQ(&older, &info, sizes[i]);
  }
}
