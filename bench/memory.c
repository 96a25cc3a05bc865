// VMOs and their mappings, beside a memfd.

#include "bench.h"

#include <string.h>
#include <sys/mman.h>
#include <zircon/process.h>
#include <zircon/syscalls.h>

#define PAGE ((size_t)4096)
#define TIB ((uint64_t)1 << 40)
#define READ_WRITE (ZX_VM_PERM_READ | ZX_VM_PERM_WRITE)

enum { kPages = 64 };

static zx_handle_t root, vmo;
static int memfd;
static _Alignas(64) char buffer[PAGE];

static size_t next_offset(void) {
  static size_t page;
  return page++ % kPages * PAGE;
}

static void create_vmo(__UNUSED void* unused) {
  zx_handle_t created;
  CHECK_OK(zx_vmo_create(PAGE, 0, &created));
  CHECK_OK(zx_handle_close(created));
}

static void create_memfd(__UNUSED void* unused) {
  int created = memfd_create("bench", 0);
  CHECK_OK(ftruncate(created, PAGE));
  CHECK_OK(close(created));
}

static void read_vmo(__UNUSED void* unused) {
  CHECK_OK(zx_vmo_read(vmo, buffer, next_offset(), PAGE));
}

static void read_memfd(__UNUSED void* unused) {
  CHECK(pread(memfd, buffer, PAGE, next_offset()) == PAGE);
}

static void write_vmo(__UNUSED void* unused) {
  CHECK_OK(zx_vmo_write(vmo, buffer, next_offset(), PAGE));
}

static void write_memfd(__UNUSED void* unused) {
  CHECK(pwrite(memfd, buffer, PAGE, next_offset()) == PAGE);
}

static char* map(zx_handle_t mapped, size_t size) {
  zx_vaddr_t address;
  CHECK_OK(zx_vmar_map(root, READ_WRITE, 0, mapped, 0, size, &address));
  return (char*)address;
}

static void map_vmo(__UNUSED void* unused) {
  volatile char* bytes = map(vmo, PAGE);
  *bytes = 1;
  CHECK_OK(zx_vmar_unmap(root, (zx_vaddr_t)bytes, PAGE));
}

static void map_memfd(__UNUSED void* unused) {
  volatile char* bytes = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, memfd, 0);
  *bytes = 1;
  CHECK_OK(munmap((void*)bytes, PAGE));
}

// Makes `*count` mappings in a VMAR, and takes them away one by one.
static void map_many(void* count) {
  static zx_vaddr_t addresses[20000];
  size_t total = *(size_t*)count;
  zx_handle_t region;
  zx_vaddr_t base;
  CHECK_OK(zx_vmar_allocate(root, ZX_VM_CAN_MAP_READ, 0, total * PAGE, &region, &base));
  for (size_t i = 0; i < total; i++) {
    CHECK_OK(zx_vmar_map(region, ZX_VM_PERM_READ, 0, vmo, 0, PAGE, &addresses[i]));
  }
  for (size_t i = 0; i < total; i++) {
    CHECK_OK(zx_vmar_unmap(region, addresses[i], PAGE));
  }
  CHECK_OK(zx_vmar_destroy(region));
  CHECK_OK(zx_handle_close(region));
}

static void take_snapshot(void* parent) {
  zx_handle_t snapshot;
  CHECK_OK(zx_vmo_create_child(*(zx_handle_t*)parent, ZX_VMO_CHILD_SNAPSHOT, 0, TIB, &snapshot));
  CHECK_OK(zx_handle_close(snapshot));
}

// The KiB that the host has given to VMOs: the data past the arena in the one file of 4 EiB.
static double host_kib(void) {
  int fd = 1023;
  while (lseek(fd, 0, SEEK_END) != (off_t)1 << 62) {
    CHECK(--fd > 2);
  }
  double bytes = 0;
  for (off_t hole = (off_t)1 << 48, data; (data = lseek(fd, hole, SEEK_DATA)) > 0;) {
    hole = lseek(fd, data, SEEK_HOLE);
    bytes += (double)(hole - data);
  }
  return bytes / 1024;
}

static void report_sparse(void) {
  enum { kTouched = 16 };
  const double touched = kTouched * PAGE / 1024;
  zx_handle_t sparse, dense, snapshot;
  CHECK_OK(zx_vmo_create(TIB, 0, &sparse));
  char* bytes = map(sparse, TIB);
  for (uint64_t i = 0; i < kTouched; i++) {
    bytes[TIB / kTouched * i] = 1;
  }
  report_within("1 TiB VMO, 16 pages touched", host_kib(), "KiB", "those pages", touched);
  CHECK_OK(zx_vmo_create_child(sparse, ZX_VMO_CHILD_SNAPSHOT, 0, TIB, &snapshot));
  report_within("  and a snapshot, while mapped writable", host_kib(), "KiB", "those pages",
                touched);
  CHECK_OK(zx_handle_close(snapshot));
  CHECK_OK(zx_vmo_create(kTouched * PAGE, 0, &dense));
  char* dense_bytes = memset(map(dense, kTouched * PAGE), 1, kTouched * PAGE);
  report_within("  the time of that snapshot", measure(take_snapshot, &sparse), "ns",
                "of a 16-page VMO", measure(take_snapshot, &dense));
  CHECK_OK(zx_vmar_unmap(root, (zx_vaddr_t)dense_bytes, kTouched * PAGE));
  CHECK_OK(zx_handle_close(dense));
  CHECK_OK(zx_vmar_unmap(root, (zx_vaddr_t)bytes, TIB));
  CHECK_OK(zx_vmo_create_child(sparse, ZX_VMO_CHILD_SNAPSHOT, 0, TIB, &snapshot));
  report_within("  and a snapshot, while not mapped", host_kib(), "KiB", "those pages", touched);
  CHECK_OK(zx_handle_close(snapshot));
  CHECK_OK(zx_handle_close(sparse));
  report_within("  after closing both", host_kib(), "KiB", "those pages", touched);
}

int main(void) {
  root = zx_vmar_root_self();
  report_sparse();
  CHECK_OK(zx_vmo_create(kPages * PAGE, 0, &vmo));
  CHECK_OK(zx_vmo_op_range(vmo, ZX_VMO_OP_COMMIT, 0, kPages * PAGE, NULL, 0));
  memfd = memfd_create("bench", 0);
  for (int page = 0; page < kPages; page++) {
    write_memfd(NULL);
  }
  report_faster("VMO create and close", measure(create_vmo, NULL), "ns", "memfd",
                measure(create_memfd, NULL));
  report_faster("VMO read, 4 KiB", measure(read_vmo, NULL), "ns", "pread of a memfd",
                measure(read_memfd, NULL));
  report_faster("VMO write, 4 KiB", measure(write_vmo, NULL), "ns", "pwrite of a memfd",
                measure(write_memfd, NULL));
  report_within("Map, touch and unmap a page", measure(map_vmo, NULL), "ns", "mmap of a memfd",
                measure(map_memfd, NULL));
  size_t many = 20000, few = many / 10;
  report_within("20,000 mappings made and unmapped", measure(map_many, &many) / 1e6, "ms", "2,000",
                measure(map_many, &few) / 1e6);
  return 0;
}
