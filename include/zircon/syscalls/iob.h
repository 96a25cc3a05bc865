// Generated from libzircon/abi/src/syscalls/iob.rs; do not edit.
//
// <zircon/syscalls/iob.h>: IOBuffer regions.

#ifndef ZIRCON_SYSCALLS_IOB_H_
#define ZIRCON_SYSCALLS_IOB_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_iob_region_private zx_iob_region_private_t;
typedef struct zx_iob_discipline zx_iob_discipline_t;
typedef struct zx_iob_region zx_iob_region_t;

#define ZX_IOB_MAX_REGIONS 64
#define ZX_IOB_REGION_TYPE_PRIVATE 0u
#define ZX_IOB_ACCESS_EP0_CAN_MAP_READ 1u
#define ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE 2u
#define ZX_IOB_ACCESS_EP0_CAN_MEDIATED_READ 4u
#define ZX_IOB_ACCESS_EP0_CAN_MEDIATED_WRITE 8u
#define ZX_IOB_ACCESS_EP1_CAN_MAP_READ 16u
#define ZX_IOB_ACCESS_EP1_CAN_MAP_WRITE 32u
#define ZX_IOB_ACCESS_EP1_CAN_MEDIATED_READ 64u
#define ZX_IOB_ACCESS_EP1_CAN_MEDIATED_WRITE 128u
#define ZX_IOB_EP0_CAN_MAP_READ ZX_IOB_ACCESS_EP0_CAN_MAP_READ
#define ZX_IOB_EP0_CAN_MAP_WRITE ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE
#define ZX_IOB_EP0_CAN_MEDIATED_READ ZX_IOB_ACCESS_EP0_CAN_MEDIATED_READ
#define ZX_IOB_EP0_CAN_MEDIATED_WRITE ZX_IOB_ACCESS_EP0_CAN_MEDIATED_WRITE
#define ZX_IOB_EP1_CAN_MAP_READ ZX_IOB_ACCESS_EP1_CAN_MAP_READ
#define ZX_IOB_EP1_CAN_MAP_WRITE ZX_IOB_ACCESS_EP1_CAN_MAP_WRITE
#define ZX_IOB_EP1_CAN_MEDIATED_READ ZX_IOB_ACCESS_EP1_CAN_MEDIATED_READ
#define ZX_IOB_EP1_CAN_MEDIATED_WRITE ZX_IOB_ACCESS_EP1_CAN_MEDIATED_WRITE
typedef uint64_t zx_iob_discipline_type_t;
typedef uint32_t zx_iob_region_type_t;
typedef uint32_t zx_iob_access_t;

struct zx_iob_region_private {
  uint32_t options;
  uint32_t padding1;
  uint64_t padding2[3];
};

struct zx_iob_discipline {
  zx_iob_discipline_type_t type;
  union {
    uint64_t reserved[8];
  };
};

struct zx_iob_region {
  zx_iob_region_type_t type;
  zx_iob_access_t access;
  uint64_t size;
  zx_iob_discipline_t discipline;
  union {
    zx_iob_region_private_t private_region;
    uint8_t max_extension[32];
  };
};

typedef uint64_t zx_iob_write_options_t;
#define ZX_IOB_DISCIPLINE_TYPE_NONE 0uL

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_IOB_H_
