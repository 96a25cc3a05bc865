// Generated from libzircon/abi/src/syscalls/log.rs; do not edit.
//
// <zircon/syscalls/log.h>: debuglog records.

#ifndef ZIRCON_SYSCALLS_LOG_H_
#define ZIRCON_SYSCALLS_LOG_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct zx_log_record zx_log_record_t;

#define ZX_LOG_RECORD_MAX 256
#define ZX_LOG_RECORD_DATA_MAX 216uL
#define ZX_LOG_TRACE 16
#define ZX_LOG_DEBUG 32
#define ZX_LOG_INFO 48
#define ZX_LOG_WARNING 64
#define ZX_LOG_ERROR 80
#define ZX_LOG_FATAL 96
#define ZX_LOG_LOCAL 16
#define ZX_LOG_FLAGS_MASK 16
#define ZX_LOG_FLAG_READABLE 1073741824

struct zx_log_record {
  uint64_t sequence;
  uint8_t padding1[4];
  uint16_t datalen;
  uint8_t severity;
  uint8_t flags;
  zx_time_t timestamp;
  zx_koid_t pid;
  zx_koid_t tid;
  char data[0];
};

__END_CDECLS

#endif  // ZIRCON_SYSCALLS_LOG_H_
