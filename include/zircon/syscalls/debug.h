// Generated from libzircon/abi/src/syscalls/debug.rs; do not edit.
//
// <zircon/syscalls/debug.h>: thread register sets.

#ifndef ZIRCON_SYSCALLS_DEBUG_H_
#define ZIRCON_SYSCALLS_DEBUG_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_x86_64_thread_state_general_regs zx_x86_64_thread_state_general_regs_t;
typedef struct zx_x86_64_thread_state_debug_regs zx_x86_64_thread_state_debug_regs_t;
typedef struct zx_x86_64_fp_register zx_x86_64_fp_register_t;
typedef struct zx_x86_64_thread_state_fp_regs zx_x86_64_thread_state_fp_regs_t;
typedef struct zx_x86_64_vector_register zx_x86_64_vector_register_t;
typedef struct zx_x86_64_thread_state_vector_regs zx_x86_64_thread_state_vector_regs_t;

#define AARCH64_MAX_HW_BREAKPOINTS 16
#define AARCH64_MAX_HW_WATCHPOINTS 16
#define ZX_THREAD_STATE_GENERAL_REGS 0u
#define ZX_THREAD_STATE_FP_REGS 1u
#define ZX_THREAD_STATE_VECTOR_REGS 2u
#define ZX_THREAD_STATE_DEBUG_REGS 4u
#define ZX_THREAD_STATE_SINGLE_STEP 5u

struct zx_x86_64_thread_state_general_regs {
  uint64_t rax;
  uint64_t rbx;
  uint64_t rcx;
  uint64_t rdx;
  uint64_t rsi;
  uint64_t rdi;
  uint64_t rbp;
  uint64_t rsp;
  uint64_t r8;
  uint64_t r9;
  uint64_t r10;
  uint64_t r11;
  uint64_t r12;
  uint64_t r13;
  uint64_t r14;
  uint64_t r15;
  uint64_t rip;
  uint64_t rflags;
  uint64_t fs_base;
  uint64_t gs_base;
};

struct zx_x86_64_thread_state_debug_regs {
  uint64_t dr[4];
  uint64_t dr6;
  uint64_t dr7;
};

struct __ALIGNED(16) zx_x86_64_fp_register {
  uint64_t low;
  uint64_t high;
};

struct zx_x86_64_thread_state_fp_regs {
  uint16_t fcw;
  uint16_t fsw;
  uint8_t ftw;
  uint8_t reserved;
  uint16_t fop;
  uint64_t fip;
  uint64_t fdp;
  uint8_t padding1[8];
  zx_x86_64_fp_register_t st[8];
};

struct zx_x86_64_vector_register {
  uint64_t v[8];
};

struct zx_x86_64_thread_state_vector_regs {
  zx_x86_64_vector_register_t zmm[32];
  uint64_t opmask[8];
  uint32_t mxcsr;
  uint8_t padding1[4];
};

typedef zx_x86_64_thread_state_general_regs_t zx_thread_state_general_regs_t;
typedef zx_x86_64_thread_state_fp_regs_t zx_thread_state_fp_regs_t;
typedef zx_x86_64_thread_state_vector_regs_t zx_thread_state_vector_regs_t;
typedef zx_x86_64_thread_state_debug_regs_t zx_thread_state_debug_regs_t;
typedef uint32_t zx_thread_state_single_step_t;
typedef uint32_t zx_thread_state_topic_t;

__END_CDECLS

// The tags that these structs had before each processor got names of its own.
#define zx_thread_state_general_regs zx_x86_64_thread_state_general_regs
#define zx_thread_state_fp_regs zx_x86_64_thread_state_fp_regs
#define zx_thread_state_vector_regs zx_x86_64_thread_state_vector_regs
#define zx_thread_state_debug_regs zx_x86_64_thread_state_debug_regs

#endif  // ZIRCON_SYSCALLS_DEBUG_H_
