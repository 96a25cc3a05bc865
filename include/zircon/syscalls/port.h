// Generated from libzircon/abi/src/syscalls/port.rs; do not edit.
//
// <zircon/syscalls/port.h>: port packets.

#ifndef ZIRCON_SYSCALLS_PORT_H_
#define ZIRCON_SYSCALLS_PORT_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_packet_signal zx_packet_signal_t;
typedef struct zx_packet_guest_bell zx_packet_guest_bell_t;
typedef struct zx_packet_guest_mem zx_packet_guest_mem_t;
typedef struct zx_packet_interrupt zx_packet_interrupt_t;
typedef struct zx_packet_page_request zx_packet_page_request_t;
typedef union zx_packet_user zx_packet_user_t;
typedef struct zx_packet_guest_io zx_packet_guest_io_t;
typedef struct zx_packet_guest_vcpu_interrupt zx_packet_guest_vcpu_interrupt_t;
typedef struct zx_packet_guest_vcpu_startup zx_packet_guest_vcpu_startup_t;
typedef struct zx_packet_guest_vcpu zx_packet_guest_vcpu_t;
typedef struct zx_port_packet zx_port_packet_t;

#define ZX_WAIT_ASYNC_ONCE 0u
#define ZX_WAIT_ASYNC_TIMESTAMP 1u
#define ZX_WAIT_ASYNC_EDGE 2u
#define ZX_WAIT_ASYNC_BOOT_TIMESTAMP 4u
#define ZX_PKT_TYPE_USER 0u
#define ZX_PKT_TYPE_SIGNAL_ONE 1u
#define ZX_PKT_TYPE_GUEST_BELL 3u
#define ZX_PKT_TYPE_GUEST_MEM 4u
#define ZX_PKT_TYPE_GUEST_IO 5u
#define ZX_PKT_TYPE_GUEST_VCPU 6u
#define ZX_PKT_TYPE_INTERRUPT 7u
#define ZX_PKT_TYPE_PAGE_REQUEST 9u
#define ZX_PKT_TYPE_MASK 255u
#define ZX_PORT_BIND_TO_INTERRUPT 1u
#define ZX_PKT_GUEST_VCPU_INTERRUPT 0u
#define ZX_PKT_GUEST_VCPU_STARTUP 1u
#define ZX_PAGER_VMO_READ (uint16_t)0
#define ZX_PAGER_VMO_COMPLETE (uint16_t)1
#define ZX_PAGER_VMO_DIRTY (uint16_t)2
typedef uint32_t zx_packet_type_t;

struct zx_packet_signal {
  zx_signals_t trigger;
  zx_signals_t observed;
  uint64_t count;
  zx_time_t timestamp;
  uint64_t reserved1;
};

struct zx_packet_guest_bell {
  uint64_t addr;
  uint64_t reserved0;
  uint64_t reserved1;
  uint64_t reserved2;
};

struct zx_packet_guest_mem {
  uint64_t addr;
  uint64_t cr3;
  uint64_t rip;
  uint8_t instruction_size;
  uint8_t default_operand_size;
  uint8_t reserved[6];
};

struct zx_packet_interrupt {
  zx_time_t timestamp;
  uint64_t reserved0;
  uint64_t reserved1;
  uint64_t reserved2;
};

struct zx_packet_page_request {
  uint16_t command;
  uint16_t flags;
  uint32_t reserved0;
  uint64_t offset;
  uint64_t length;
  uint64_t reserved1;
};

union zx_packet_user {
  uint64_t u64[4];
  uint32_t u32[8];
  uint16_t u16[16];
  uint8_t c8[32];
};

struct zx_packet_guest_io {
  uint16_t port;
  uint8_t access_size;
  bool input;
  union {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    uint8_t data[4];
  };
  uint64_t reserved0;
  uint64_t reserved1;
  uint64_t reserved2;
};

struct zx_packet_guest_vcpu_interrupt {
  uint64_t mask;
  uint8_t vector;
  uint8_t padding1[7];
};

struct zx_packet_guest_vcpu_startup {
  uint64_t id;
  zx_gpaddr_t entry;
};

struct zx_packet_guest_vcpu {
  uint32_t type;
  uint8_t padding1[4];
  union {
    zx_packet_guest_vcpu_interrupt_t interrupt;
    zx_packet_guest_vcpu_startup_t startup;
  };
  uint64_t reserved;
};

struct zx_port_packet {
  uint64_t key;
  zx_packet_type_t type;
  zx_status_t status;
  union {
    zx_packet_user_t user;
    zx_packet_signal_t signal;
    zx_packet_guest_bell_t guest_bell;
    zx_packet_guest_mem_t guest_mem;
    zx_packet_guest_io_t guest_io;
    zx_packet_guest_vcpu_t guest_vcpu;
    zx_packet_interrupt_t interrupt;
    zx_packet_page_request_t page_request;
  };
};

__END_CDECLS

#define ZX_PKT_IS_USER(type) (ZX_PKT_TYPE_USER == (type))
#define ZX_PKT_IS_SIGNAL_ONE(type) (ZX_PKT_TYPE_SIGNAL_ONE == (type))
#define ZX_PKT_IS_GUEST_BELL(type) (ZX_PKT_TYPE_GUEST_BELL == (type))
#define ZX_PKT_IS_GUEST_MEM(type) (ZX_PKT_TYPE_GUEST_MEM == (type))
#define ZX_PKT_IS_GUEST_IO(type) (ZX_PKT_TYPE_GUEST_IO == (type))
#define ZX_PKT_IS_GUEST_VCPU(type) (ZX_PKT_TYPE_GUEST_VCPU == (type))
#define ZX_PKT_IS_INTERRUPT(type) (ZX_PKT_TYPE_INTERRUPT == (type))
#define ZX_PKT_IS_PAGE_REQUEST(type) (ZX_PKT_TYPE_PAGE_REQUEST == (type))

#endif  // ZIRCON_SYSCALLS_PORT_H_
