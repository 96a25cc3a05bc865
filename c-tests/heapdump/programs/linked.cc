// A C++ program that is linked to libheapdump, and uses Zircon itself.

#include <heapdump/snapshot.h>
#include <heapdump/stats.h>
#include <zircon/syscalls.h>

#include <cassert>
#include <vector>

namespace shop {

struct alignas(256) Crate {
  char room[512];
};

template <typename T>
[[gnu::noipa]] T* order(const int& count) {
  T* volatile goods = new T[count];
  return goods;
}

[[gnu::noipa]] static void stock(std::vector<int>* shelf) {
  shelf->resize(50000);
  shelf->back() = 1;
}

}  // namespace shop

int main() {
  heapdump_global_stats before, after;
  heapdump_thread_local_stats own_before, own_after;
  heapdump_get_stats(&before, &own_before);
  shop::order<shop::Crate>(2);
  char* text = shop::order<char>(77);
  heapdump_take_named_snapshot("../with text");
  delete[] text;
  heapdump_take_named_snapshot("../with text");

  zx_handle_t vmo, child;
  assert(zx_vmo_create(4096, 0, &vmo) == ZX_OK);
  assert(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, 4096, &child) == ZX_OK);

  heapdump_get_stats(&after, nullptr);
  heapdump_get_stats(nullptr, &own_after);
  assert(after.total_allocated_bytes - before.total_allocated_bytes == 1024 + 77);
  assert(after.total_deallocated_bytes - before.total_deallocated_bytes == 77);
  assert(own_after.total_allocated_bytes - own_before.total_allocated_bytes == 1024 + 77);
  assert(own_after.total_deallocated_bytes - own_before.total_deallocated_bytes == 77);

  shop::stock(new std::vector<int>);
}
