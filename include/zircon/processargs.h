// Generated from libzircon/abi/src/processargs.rs; do not edit.
//
// <zircon/processargs.h>: the kinds of startup handle.

#ifndef ZIRCON_PROCESSARGS_H_
#define ZIRCON_PROCESSARGS_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_proc_args zx_proc_args_t;

#define ZX_PROCARGS_PROTOCOL 0x4150585du
#define ZX_PROCARGS_VERSION 0x1000u
#define PA_PROC_SELF 1u
#define PA_THREAD_SELF 2u
#define PA_JOB_DEFAULT 3u
#define PA_VMAR_ROOT 4u
#define PA_VMAR_LOADED 5u
#define PA_LDSVC_LOADER 16u
#define PA_VMO_VDSO 17u
#define PA_VMO_STACK 19u
#define PA_VMO_EXECUTABLE 20u
#define PA_VMO_BOOTDATA 26u
#define PA_VMO_BOOTFS 27u
#define PA_VMO_KERNEL_FILE 28u
#define PA_VMO_COMPONENT_CONFIG 29u
#define PA_NS_DIR 32u
#define PA_FD 48u
#define PA_LIFECYCLE 58u
#define PA_DIRECTORY_REQUEST 59u
#define PA_ESCROWED_DICTIONARY 60u
#define PA_LOG_SINK 61u
#define PA_RESOURCE 63u
#define PA_CLOCK_UTC 64u
#define PA_MMIO_RESOURCE 80u
#define PA_IRQ_RESOURCE 81u
#define PA_IOPORT_RESOURCE 82u
#define PA_SMC_RESOURCE 83u
#define PA_SYSTEM_RESOURCE 84u
#define PA_USER0 240u
#define PA_USER1 241u
#define PA_USER2 242u

struct zx_proc_args {
  uint32_t protocol;
  uint32_t version;
  uint32_t handle_info_off;
  uint32_t args_off;
  uint32_t args_num;
  uint32_t environ_off;
  uint32_t environ_num;
  uint32_t names_off;
  uint32_t names_num;
};

__END_CDECLS

// A startup handle's label holds its kind (a PA_* value) and a 16-bit argument.
#define PA_HND(kind, argument) ((0xFF & (kind)) | (0xFFFF & (argument)) << 16)
#define PA_HND_TYPE(label) (0xFF & (label))
#define PA_HND_ARG(label) (0xFFFF & (label) >> 16)

#endif  // ZIRCON_PROCESSARGS_H_
