// What the tests of simulated devices share.

#ifndef C_TESTS_DEVICES_SUPPORT_H_
#define C_TESTS_DEVICES_SUPPORT_H_

#include <zircon/syscalls/iommu.h>
#include <zircon/syscalls/resource.h>

#include "../task/support.h"

#define PAGE 4096ul

static inline zx_handle_t system_resource(void) {
  static zx_handle_t resource;
  if (resource == ZX_HANDLE_INVALID) {
    resource = zx_take_startup_handle(PA_SYSTEM_RESOURCE);
  }
  return resource;
}

static inline zx_handle_t new_bti(void) {
  zx_iommu_desc_stub_t description = {0};
  zx_handle_t iommu, bti;
  ASSERT_OK(zx_iommu_create(system_resource(), ZX_IOMMU_TYPE_STUB, &description,
                            sizeof(description), &iommu));
  ASSERT_OK(zx_bti_create(iommu, 0, 1, &bti));
  zx_handle_close(iommu);
  return bti;
}

static inline volatile uint32_t* map_words(zx_handle_t vmo) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map(zx_vmar_root_self(), ZX_VM_PERM_READ | ZX_VM_PERM_WRITE, 0, vmo, 0, PAGE,
                        &address));
  return (volatile uint32_t*)address;
}

#endif  // C_TESTS_DEVICES_SUPPORT_H_
