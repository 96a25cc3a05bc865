// Generated from libzircon/abi/src/syscalls/hypervisor.rs; do not edit.
//
// <zircon/syscalls/hypervisor.h>: guests and their virtual processors.

#ifndef ZIRCON_SYSCALLS_HYPERVISOR_H_
#define ZIRCON_SYSCALLS_HYPERVISOR_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_vcpu_state zx_vcpu_state_t;
typedef struct zx_vcpu_io zx_vcpu_io_t;

typedef uint32_t zx_guest_trap_t;
typedef uint32_t zx_vcpu_t;

struct zx_vcpu_state {
  uint64_t rax;
  uint64_t rcx;
  uint64_t rdx;
  uint64_t rbx;
  uint64_t rsp;
  uint64_t rbp;
  uint64_t rsi;
  uint64_t rdi;
  uint64_t r8;
  uint64_t r9;
  uint64_t r10;
  uint64_t r11;
  uint64_t r12;
  uint64_t r13;
  uint64_t r14;
  uint64_t r15;
  uint64_t rflags;
};

struct zx_vcpu_io {
  uint8_t access_size;
  uint8_t padding1[3];
  union {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    uint8_t data[4];
  };
};

#define ZX_GUEST_TRAP_BELL 0u
#define ZX_GUEST_TRAP_MEM 1u
#define ZX_GUEST_TRAP_IO 2u
#define ZX_VCPU_STATE 0u
#define ZX_VCPU_IO 1u

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_HYPERVISOR_H_
