// <lib/zx/vmar.h>: a region of an address space. It outlives its handles, until destroy().

#pragma once

#include <lib/zx/clock.h>
#include <lib/zx/handle.h>
#include <lib/zx/iob.h>
#include <lib/zx/vmo.h>
#include <zircon/process.h>

namespace zx {

class vmar final : public object<vmar> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_VMAR;
  using object::object;

  static unowned<vmar> root_self() { return unowned<vmar>(zx_vmar_root_self()); }

  zx_status_t allocate(uint32_t options, size_t offset, size_t size, vmar* child,
                       uintptr_t* address) const {
    return zx_vmar_allocate(get(), options, offset, size, internal::receive(child), address);
  }
  zx_status_t map(zx_vm_option_t options, size_t offset, const vmo& memory, uint64_t vmo_offset,
                  size_t size, zx_vaddr_t* address) const {
    return zx_vmar_map(get(), options, offset, memory.get(), vmo_offset, size, address);
  }
  zx_status_t map_iob(zx_vm_option_t options, size_t offset, const iob& buffer, uint32_t region,
                      uint64_t region_offset, size_t size, zx_vaddr_t* address) const {
    return zx_vmar_map_iob(get(), options, offset, buffer.get(), region, region_offset, size,
                           address);
  }
  zx_status_t map_clock(zx_vm_option_t options, size_t offset, const clock& mappable, size_t size,
                        zx_vaddr_t* address) const {
    return zx_vmar_map_clock(get(), options, offset, mappable.get(), size, address);
  }
  zx_status_t unmap(uintptr_t address, size_t size) const {
    return zx_vmar_unmap(get(), address, size);
  }
  zx_status_t protect(zx_vm_option_t options, uintptr_t address, size_t size) const {
    return zx_vmar_protect(get(), options, address, size);
  }
  zx_status_t op_range(uint32_t op, uint64_t address, uint64_t size, void* buffer,
                       size_t buffer_size) const {
    return zx_vmar_op_range(get(), op, address, size, buffer, buffer_size);
  }
  zx_status_t destroy() const { return zx_vmar_destroy(get()); }

  // Older spellings.
  zx_status_t allocate2(uint32_t options, size_t offset, size_t size, vmar* child,
                        uintptr_t* address) const {
    return allocate(options, offset, size, child, address);
  }
  zx_status_t protect2(zx_vm_option_t options, uintptr_t address, size_t size) const {
    return protect(options, address, size);
  }
};

using unowned_vmar = unowned<vmar>;

}  // namespace zx
