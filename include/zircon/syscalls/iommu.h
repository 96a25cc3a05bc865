// Generated from libzircon/abi/src/syscalls/iommu.rs; do not edit.
//
// <zircon/syscalls/iommu.h>: the descriptions that `zx_iommu_create` takes.

#ifndef ZIRCON_SYSCALLS_IOMMU_H_
#define ZIRCON_SYSCALLS_IOMMU_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_iommu_desc_stub zx_iommu_desc_stub_t;

#define ZX_IOMMU_MAX_DESC_LEN 4096
#define ZX_IOMMU_TYPE_STUB 0
#define ZX_IOMMU_TYPE_DUMMY 0
#define ZX_IOMMU_TYPE_INTEL 1

struct zx_iommu_desc_stub {
  uint8_t reserved;
};

typedef zx_iommu_desc_stub_t zx_iommu_desc_dummy_t;

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_IOMMU_H_
