// Random operations on a family of VMOs, held against plain arrays.

#include "support.h"

enum { kSlots = 6, kMostPages = 12, kSeeds = 6, kSteps = 500 };
#define MOST (kMostPages * PAGE)

typedef struct slot {
  zx_handle_t vmo;
  uint64_t size;
  volatile uint8_t* mapped;
  bool is_writable;
  // Zero from `size` on.
  uint8_t bytes[MOST];
} slot_t;

static slot_t slots[kSlots];
static uint64_t state;
// A transfer can leave one VMO with a page twice, which the oldest records then count twice.
static bool may_transfer;

static uint64_t below(uint64_t bound) { return next_random(&state, (uint32_t)bound); }
static uint64_t pages_up_to(uint64_t size) { return below(size / PAGE + 1) * PAGE; }

static void drop_mapping(slot_t* slot) {
  if (slot->mapped) {
    unmap(slot->mapped, MOST);
  }
  slot->mapped = NULL;
}

static void replace(slot_t* slot, zx_handle_t vmo, uint64_t size, const uint8_t* from,
                    uint64_t count) {
  drop_mapping(slot);
  zx_handle_close(slot->vmo);
  memmove(slot->bytes, from, count);
  memset(slot->bytes + count, 0, MOST - count);
  slot->vmo = vmo;
  slot->size = size;
}

static void take_snapshot(slot_t* parent, slot_t* into) {
  uint64_t offset = pages_up_to(parent->size) / PAGE / 2 * PAGE,
           size = MOST - pages_up_to(MOST / 2);
  uint64_t shared = parent->size - offset < size ? parent->size - offset : size;
  zx_handle_t child =
      new_child(parent->vmo, ZX_VMO_CHILD_SNAPSHOT | ZX_VMO_CHILD_RESIZABLE, offset, size);
  replace(into, child, size, parent->bytes + offset, shared);
}

static void transfer(slot_t* from, slot_t* to) {
  static uint8_t moved[MOST];
  uint64_t length = pages_up_to(from->size < to->size ? from->size : to->size) / PAGE / 2 * PAGE;
  uint64_t source = pages_up_to(from->size - length), target = pages_up_to(to->size - length);
  ASSERT_OK(zx_vmo_transfer_data(to->vmo, 0, target, length, from->vmo, source));
  memcpy(moved, from->bytes + source, length);
  memset(from->bytes + source, 0, length);
  memcpy(to->bytes + target, moved, length);
}

static void take_step(void) {
  slot_t *slot = &slots[below(kSlots)], *other = &slots[below(kSlots)];
  uint64_t offset = below(slot->size + 1), length = below(slot->size - offset + 1) / (1 + below(4));
  int byte = (int)below(255) + 1;
  switch (below(12)) {
    case 0:
    case 1:
      take_snapshot(slot, other);
      break;
    case 2:
    case 3:
      memset(slot->bytes + offset, byte, length);
      ASSERT_OK(zx_vmo_write(slot->vmo, slot->bytes + offset, offset, length));
      break;
    case 4:
    case 5:
      if (slot->mapped && slot->is_writable) {
        memset(slot->bytes + offset, byte, length);
        memset((uint8_t*)slot->mapped + offset, byte, length);
      }
      break;
    case 6:
      ASSERT_OK(op(slot->vmo, ZX_VMO_OP_ZERO, offset, length));
      memset(slot->bytes + offset, 0, length);
      break;
    case 7:
      ASSERT_OK(op(slot->vmo, ZX_VMO_OP_COMMIT, offset, length));
      break;
    case 8:
      length = MOST - below(MOST);
      ASSERT_OK(zx_vmo_set_size(slot->vmo, length));
      memset(slot->bytes + length, 0, MOST - length);
      slot->size = (length + PAGE - 1) / PAGE * PAGE;
      break;
    case 9:
      if (may_transfer) {
        transfer(slot, other);
      }
      break;
    case 10:
      drop_mapping(slot);
      break;
    default:
      slot->is_writable = below(2);
      zx_vm_option_t access = slot->is_writable ? READ_WRITE : ZX_VM_PERM_READ;
      if (slot->mapped) {
        ASSERT_OK(zx_vmar_protect(zx_vmar_root_self(), access, (zx_vaddr_t)slot->mapped, MOST));
      } else {
        slot->mapped = map(slot->vmo, access, MOST);
      }
  }
}

static void check(slot_t* slot) {
  static uint8_t found[MOST];
  ASSERT_EQ(size_of(slot->vmo), slot->size);
  ASSERT_OK(zx_vmo_read(slot->vmo, found, 0, slot->size));
  ASSERT_BYTES_EQ(found, slot->bytes, slot->size);
  if (slot->mapped && below(2)) {
    ASSERT_BYTES_EQ((uint8_t*)slot->mapped, slot->bytes, slot->size);
    ASSERT_TRUE(slot->size == MOST || !can_read(slot->mapped + slot->size));
  }
}

TEST(vmos_behave_as_arrays_and_account_for_every_page) {
  zx_handle_t first = new_vmo(PAGE, 0);
  unmap(map(first, 0, PAGE), PAGE);
  uint64_t used = arena_used();
  for (uint64_t seed = 1; seed <= kSeeds; seed++) {
    state = seed;
    may_transfer = seed % 3 != 0;
    for (int i = 0; i < kSlots; i++) {
      replace(&slots[i], new_vmo(MOST, ZX_VMO_RESIZABLE), MOST, slots[i].bytes, 0);
    }
    for (int step = 0; step < kSteps; step++) {
      take_step();
      for (int i = 0; i < kSlots; i++) {
        check(&slots[i]);
      }
      uint64_t scaled = 0, attributed = 0;
      for (int i = 0; i < kSlots && step % 10 == 0; i++) {
        zx_info_vmo_v1_t old;
        ASSERT_OK(zx_object_get_info(slots[i].vmo, ZX_INFO_VMO_V1, &old, sizeof(old), NULL, NULL));
        attributed += old.committed_bytes;
        scaled += vmo_info(slots[i].vmo).committed_scaled_bytes;
      }
      if (step % 10 == 0) {
        ASSERT_EQ((scaled + kSlots) / PAGE * PAGE, host_bytes());
        ASSERT_TRUE(may_transfer || attributed == host_bytes());
      }
    }
    for (int i = 0; i < kSlots; i++) {
      replace(&slots[i], ZX_HANDLE_INVALID, 0, slots[i].bytes, 0);
    }
    ASSERT_EQ(host_bytes(), 0u);
    ASSERT_EQ(arena_used(), used);
  }
}
