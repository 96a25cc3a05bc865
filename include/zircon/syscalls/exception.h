// Generated from libzircon/abi/src/syscalls/exception.rs; do not edit.
//
// <zircon/syscalls/exception.h>: exception types and reports.

#ifndef ZIRCON_SYSCALLS_EXCEPTION_H_
#define ZIRCON_SYSCALLS_EXCEPTION_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_x86_64_exc_data zx_x86_64_exc_data_t;
typedef struct zx_exception_header zx_exception_header_t;
typedef struct zx_exception_info zx_exception_info_t;
typedef struct zx_arm64_exc_data zx_arm64_exc_data_t;
typedef struct zx_riscv64_exc_data zx_riscv64_exc_data_t;
typedef union zx_exception_arch_data zx_exception_arch_data_t;
typedef struct zx_exception_arch zx_exception_arch_t;
typedef struct zx_exception_context_v1 zx_exception_context_v1_t;
typedef struct zx_exception_context zx_exception_context_t;
typedef struct zx_exception_report_v1 zx_exception_report_v1_t;
typedef struct zx_exception_report zx_exception_report_t;

#define ZX_EXCP_GENERAL 8u
#define ZX_EXCP_FATAL_PAGE_FAULT 0x108u
#define ZX_EXCP_UNDEFINED_INSTRUCTION 0x208u
#define ZX_EXCP_SW_BREAKPOINT 0x308u
#define ZX_EXCP_HW_BREAKPOINT 0x408u
#define ZX_EXCP_UNALIGNED_ACCESS 0x508u
#define ZX_EXCP_SYNTH 0x8000u
#define ZX_EXCP_THREAD_STARTING 0x8008u
#define ZX_EXCP_THREAD_EXITING 0x8108u
#define ZX_EXCP_POLICY_ERROR 0x8208u
#define ZX_EXCP_POLICY_CODE_BAD_HANDLE 0u
#define ZX_EXCP_POLICY_CODE_WRONG_OBJECT 1u
#define ZX_EXCP_POLICY_CODE_VMAR_WX 2u
#define ZX_EXCP_POLICY_CODE_NEW_ANY 3u
#define ZX_EXCP_POLICY_CODE_NEW_VMO 4u
#define ZX_EXCP_POLICY_CODE_NEW_CHANNEL 5u
#define ZX_EXCP_POLICY_CODE_NEW_EVENT 6u
#define ZX_EXCP_POLICY_CODE_NEW_EVENTPAIR 7u
#define ZX_EXCP_POLICY_CODE_NEW_PORT 8u
#define ZX_EXCP_POLICY_CODE_NEW_SOCKET 9u
#define ZX_EXCP_POLICY_CODE_NEW_FIFO 10u
#define ZX_EXCP_POLICY_CODE_NEW_TIMER 11u
#define ZX_EXCP_POLICY_CODE_NEW_PROCESS 12u
#define ZX_EXCP_POLICY_CODE_NEW_PROFILE 13u
#define ZX_EXCP_POLICY_CODE_NEW_PAGER 14u
#define ZX_EXCP_POLICY_CODE_AMBIENT_MARK_VMO_EXEC 15u
#define ZX_EXCP_POLICY_CODE_CHANNEL_FULL_WRITE 16u
#define ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_PACKETS 17u
#define ZX_EXCP_POLICY_CODE_BAD_SYSCALL 18u
#define ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_OBSERVERS 19u
#define ZX_EXCP_POLICY_CODE_HANDLE_LEAK 20u
#define ZX_EXCP_POLICY_CODE_NEW_IOB 21u
#define ZX_EXCP_POLICY_CODE_NEW_SAMPLER 22u
#define ZX_EXCP_PROCESS_STARTING 0x8308u
#define ZX_EXCP_USER 0x8309u
#define ZX_EXCP_USER_CODE_PROCESS_NAME_CHANGED 1u
#define ZX_EXCP_USER_CODE_USER0 0xf000u
#define ZX_EXCP_USER_CODE_USER1 0xf001u
#define ZX_EXCP_USER_CODE_USER2 0xf002u
#define ZX_EXCEPTION_CHANNEL_DEBUGGER 1u
#define ZX_EXCEPTION_TARGET_JOB_DEBUGGER 1u
#define ZX_EXCEPTION_CHANNEL_TYPE_NONE 0u
#define ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER 1u
#define ZX_EXCEPTION_CHANNEL_TYPE_THREAD 2u
#define ZX_EXCEPTION_CHANNEL_TYPE_PROCESS 3u
#define ZX_EXCEPTION_CHANNEL_TYPE_JOB 4u
#define ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER 5u
#define ZX_EXCEPTION_CHANNEL_JOB_DEBUGGER_MAX_COUNT 32u
typedef uint32_t zx_excp_type_t;

struct zx_x86_64_exc_data {
  uint64_t vector;
  uint64_t err_code;
  uint64_t cr2;
};

struct zx_exception_header {
  uint32_t size;
  uint32_t type;
};

struct zx_exception_info {
  zx_koid_t pid;
  zx_koid_t tid;
  uint32_t type;
  uint8_t padding1[4];
};

struct zx_arm64_exc_data {
  uint32_t esr;
  uint8_t padding1[4];
  uint64_t far;
  uint8_t padding2[8];
};

struct zx_riscv64_exc_data {
  uint64_t cause;
  uint64_t tval;
  uint8_t padding1[8];
};

union zx_exception_arch_data {
  zx_x86_64_exc_data_t x86_64;
  zx_arm64_exc_data_t arm_64;
  zx_riscv64_exc_data_t riscv_64;
};

struct zx_exception_arch {
  zx_exception_arch_data_t u;
};

struct zx_exception_context_v1 {
  zx_exception_arch_t arch;
};

struct zx_exception_context {
  zx_exception_arch_t arch;
  uint32_t synth_code;
  uint32_t synth_data;
};

struct zx_exception_report_v1 {
  zx_exception_header_t header;
  zx_exception_context_v1_t context;
};

struct zx_exception_report {
  zx_exception_header_t header;
  zx_exception_context_t context;
};

__END_CDECLS

// Whether the processor raised an exception of this type, as opposed to the kernel.
#define ZX_EXCP_IS_ARCH(type) (!(ZX_EXCP_SYNTH & (type)))

#endif  // ZIRCON_SYSCALLS_EXCEPTION_H_
