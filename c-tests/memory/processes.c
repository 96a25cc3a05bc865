// Mappings through fork, exec and death, and under a limit on address space.

#include <sys/resource.h>

#include "support.h"

static zx_handle_t saved_root, saved_region;

static long unmap_by_saved_handles(volatile uint8_t* bytes) {
  EXPECT_EQ(zx_vmar_root_self(), saved_root);
  return zx_vmar_unmap(saved_region, (zx_vaddr_t)bytes, PAGE);
}

TEST(a_forked_child_has_regions_of_its_own_over_the_same_vmos) {
  zx_handle_t vmo = numbered_vmo(1, 0);
  zx_vaddr_t address;
  saved_root = zx_vmar_root_self();
  ASSERT_OK(zx_vmar_allocate(saved_root, CAN_MAP_ALL, 0, PAGE, &saved_region, &address));
  ASSERT_OK(zx_vmar_map(saved_region, READ_WRITE, 0, vmo, 0, PAGE, &address));
  volatile uint8_t *inner = (volatile uint8_t*)address, *outer = map(vmo, READ_WRITE, PAGE);
  zx_handle_close(vmo);
  peer_t peer = start_peer();
  EXPECT_EQ(ask(peer, increment, inner), 2);
  EXPECT_OK(ask(peer, unmap_by_saved_handles, inner));
  EXPECT_EQ(ask(peer, peek, inner), -1);
  EXPECT_EQ(peek(inner), 2);

  ASSERT_OK(zx_vmar_destroy(saved_region));
  unmap(outer, PAGE);
  EXPECT_EQ(ask(peer, peek, outer), 2);
  stop_peer(peer);
  WAIT_UNTIL(host_bytes() == 0);
}

ROLE(joins_and_waits) {
  zx_vmar_root_self();
  pause();
}

static void become(void* argv) { execvp(*(char**)argv, argv); }

TEST(exec_drops_the_mappings) {
  const char* const* programs[] = {ROLE_ARGV("joins_and_waits"),
                                   (const char*[]){"sleep", "100", NULL}};
  for (int i = 0; i < 2; i++) {
    zx_handle_t vmo = numbered_vmo(1, 0);
    map(vmo, READ_WRITE, PAGE);
    pid_t child = test_fork(become, (void*)programs[i]);
    // A program that never joins is found out by whoever needs its mappings changed.
    WAIT_UNTIL(zx_handle_close(snapshot(vmo, PAGE)) == ZX_OK && vmo_info(vmo).num_mappings == 1);
    kill(child, SIGKILL);
    EXPECT_EQ(test_wait(child), -SIGKILL);
  }
}

static zx_handle_t common;
static volatile uint8_t* common_bytes;

static void churn(void* seed) {
  for (uint64_t state = (uintptr_t)seed;;) {
    zx_handle_t copy =
        new_child(common, ZX_VMO_CHILD_SNAPSHOT | ZX_VMO_CHILD_RESIZABLE, 0, 8 * PAGE);
    ASSERT_EQ(get(copy, 7 * PAGE), 8);
    volatile uint8_t* bytes = map(copy, ZX_VM_PERM_READ, 8 * PAGE);
    zx_handle_t other = snapshot(copy, 8 * PAGE);
    put(copy, next_random(&state, 7) * PAGE, 1);
    common_bytes[next_random(&state, 7) * PAGE]++;
    ASSERT_OK(zx_vmo_transfer_data(other, 0, 0, 2 * PAGE, copy, 3 * PAGE));
    ASSERT_OK(zx_vmo_set_size(common, (8 + next_random(&state, 2)) * PAGE));
    ASSERT_OK(zx_vmo_set_size(copy, 2 * PAGE));
    zx_handle_close(copy);
    zx_handle_close(other);
    unmap(bytes, 8 * PAGE);
  }
}

static void kill_churners(uint64_t* state) {
  pid_t children[2];
  for (int i = 0; i < 2; i++) {
    children[i] = test_fork(churn, (void*)(uintptr_t)next_random(state, 1000));
  }
  for (int i = 0; i < 2; i++) {
    usleep(next_random(state, 3000));
    common_bytes[0]++;
    kill(children[i], SIGKILL);
    ASSERT_EQ(test_wait(children[i]), -SIGKILL);
  }
}

TEST(killing_at_any_instant_leaks_no_page_and_stalls_nobody) {
  uint64_t state = 1;
  common = numbered_vmo(8, ZX_VMO_RESIZABLE);
  common_bytes = map(common, READ_WRITE, 9 * PAGE);
  uint64_t used = arena_used();
  for (int round = 0; round < 60; round++) {
    kill_churners(&state);
  }
  await_solitude();
  ASSERT_OK(zx_vmo_set_size(common, 8 * PAGE));
  WAIT_UNTIL(host_bytes() == 8 * PAGE);
  EXPECT_EQ(vmo_info(common).num_mappings, 1u);
  WAIT_UNTIL(signals_of(common) == ZX_VMO_ZERO_CHILDREN);
  // This process keeps a note for holding its writers, and the VMO's own records may have split.
  WAIT_UNTIL(arena_used() <= used + 512);
}

static atomic_bool finished;

static void map_and_unmap(void* vmo) {
  while (!finished) {
    unmap(map(*(zx_handle_t*)vmo, READ_WRITE, PAGE), PAGE);
  }
}

static void touch_listed_mappings(__UNUSED void* unused) {
  zx_info_maps_t maps[8];
  size_t count;
  ASSERT_OK(
      zx_object_get_info(zx_vmar_root_self(), ZX_INFO_VMAR_MAPS, maps, sizeof(maps), &count, NULL));
  for (size_t i = 1; i < count; i++) {
    EXPECT_EQ(peek((volatile uint8_t*)maps[i].base), 1);
  }
}

TEST(a_fork_agrees_with_its_records_while_another_thread_maps) {
  zx_handle_t vmo = numbered_vmo(1, 0);
  map(vmo, READ_WRITE, PAGE);
  test_thread_t* thread = test_thread_start(map_and_unmap, &vmo);
  for (int round = 0; round < 30; round++) {
    ASSERT_EQ(test_wait(test_fork(touch_listed_mappings, NULL)), 0);
  }
  finished = true;
  test_thread_join(thread);
}

TEST(a_limit_on_address_space_limits_only_mappings) {
  struct rlimit limit = {2000000 * 1024, 2000000 * 1024};
  ASSERT_EQ(setrlimit(RLIMIT_AS, &limit), 0);
  zx_handle_t vmo = new_vmo(TIB, 0);
  zx_vaddr_t address;
  for (int round = 0; round < 20; round++) {
    for (uint64_t offset = 0; offset < 4096 * MIB; offset += 16 * MIB) {
      put(vmo, offset, (uint8_t)(get(vmo, offset) + 1));
    }
  }
  EXPECT_STATUS(zx_vmar_map(zx_vmar_root_self(), READ_WRITE, 0, vmo, 0, TIB, &address),
                ZX_ERR_NO_MEMORY);
  EXPECT_EQ(map(vmo, READ_WRITE, 512 * MIB)[16 * MIB], 20);
}
