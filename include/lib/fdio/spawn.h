// Generated from libfdio/abi/src/fdio/spawn.rs; do not edit.
//
// <lib/fdio/spawn.h>: starting processes.

#ifndef LIB_FDIO_SPAWN_H_
#define LIB_FDIO_SPAWN_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

#include <zircon/types.h>

__BEGIN_CDECLS

typedef struct fdio_spawn_fd fdio_spawn_fd_t;
typedef struct fdio_spawn_ns fdio_spawn_ns_t;
typedef struct fdio_spawn_handle fdio_spawn_handle_t;
typedef struct fdio_spawn_name fdio_spawn_name_t;
typedef struct fdio_spawn_dir fdio_spawn_dir_t;
typedef struct fdio_spawn_action fdio_spawn_action_t;

// The child gets its job as `zx_job_default()`.
#define FDIO_SPAWN_CLONE_JOB 1u

// The child may load shared libraries. On Linux it always may.
#define FDIO_SPAWN_DEFAULT_LDSVC 2u

#define FDIO_SPAWN_CLONE_NAMESPACE 4u

// The child gets those of descriptors 0, 1 and 2 that are open and that no action targets.
#define FDIO_SPAWN_CLONE_STDIO 8u

#define FDIO_SPAWN_CLONE_ENVIRON 16u
#define FDIO_SPAWN_CLONE_UTC_CLOCK 32u
#define FDIO_SPAWN_CLONE_ALL 0xffffu

// Gives the child a copy of a descriptor. Uses `fd`.
#define FDIO_SPAWN_ACTION_CLONE_FD 1u

// Moves a descriptor to the child. It is closed even if the spawn fails. Uses `fd`.
#define FDIO_SPAWN_ACTION_TRANSFER_FD 2u

// Binds a directory in the child's namespace. The handle is always consumed. Uses `ns`.
#define FDIO_SPAWN_ACTION_ADD_NS_ENTRY 3u

// Gives the child a startup handle, which is always consumed. Uses `h`.
#define FDIO_SPAWN_ACTION_ADD_HANDLE 4u

// Names the process, in place of `argv[0]`. Uses `name`.
#define FDIO_SPAWN_ACTION_SET_NAME 5u

// Gives the child the binds at and below a path. Uses `dir`.
#define FDIO_SPAWN_ACTION_CLONE_DIR 6u

// The room that an error message needs, with its NUL.
#define FDIO_SPAWN_ERR_MSG_MAX_LENGTH 0x400uL

struct fdio_spawn_fd {
  int local_fd;
  int target_fd;
};

struct fdio_spawn_ns {
  const char *prefix;
  zx_handle_t handle;
};

struct fdio_spawn_handle {
  uint32_t id;
  zx_handle_t handle;
};

struct fdio_spawn_name {
  const char *data;
};

struct fdio_spawn_dir {
  const char *prefix;
};

// One thing to do for the child. An unknown `action` is skipped.
struct fdio_spawn_action {
  uint32_t action;
  union {
    fdio_spawn_fd_t fd;
    fdio_spawn_ns_t ns;
    fdio_spawn_handle_t h;
    fdio_spawn_name_t name;
    fdio_spawn_dir_t dir;
  };
};

// Runs the program or script at `path` in `job`, or in `zx_job_default()` if that is
// `ZX_HANDLE_INVALID`. The child shares with the caller only what `flags` names.
extern zx_status_t fdio_spawn(zx_handle_t job,
                              uint32_t flags,
                              const char *path,
                              const char *const *argv,
                              zx_handle_t *process_out);

// Like `fdio_spawn`, with actions and, unless `envp` is null, that environment. A failure is
// explained in `err_msg_out`, which is null or has `FDIO_SPAWN_ERR_MSG_MAX_LENGTH` bytes.
extern zx_status_t fdio_spawn_etc(zx_handle_t job,
                                  uint32_t flags,
                                  const char *path,
                                  const char *const *argv,
                                  const char *const *envp,
                                  size_t action_count,
                                  const fdio_spawn_action_t *actions,
                                  zx_handle_t *process_out,
                                  char *err_msg_out);

// Like `fdio_spawn_etc`, with the program in a VMO, which is always consumed.
extern zx_status_t fdio_spawn_vmo(zx_handle_t job,
                                  uint32_t flags,
                                  zx_handle_t executable_vmo,
                                  const char *const *argv,
                                  const char *const *envp,
                                  size_t action_count,
                                  const fdio_spawn_action_t *actions,
                                  zx_handle_t *process_out,
                                  char *err_msg_out);

__END_CDECLS

#endif  // LIB_FDIO_SPAWN_H_
