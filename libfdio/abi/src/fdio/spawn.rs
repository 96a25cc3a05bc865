//! `<lib/fdio/spawn.h>`: starting processes.

use crate::*;

/// The child gets its job as `zx_job_default()`.
pub const FDIO_SPAWN_CLONE_JOB: u32 = 0x1;
/// The child may load shared libraries. On Linux it always may.
pub const FDIO_SPAWN_DEFAULT_LDSVC: u32 = 0x2;
pub const FDIO_SPAWN_CLONE_NAMESPACE: u32 = 0x4;
/// The child gets those of descriptors 0, 1 and 2 that are open and that no action targets.
pub const FDIO_SPAWN_CLONE_STDIO: u32 = 0x8;
pub const FDIO_SPAWN_CLONE_ENVIRON: u32 = 0x10;
pub const FDIO_SPAWN_CLONE_UTC_CLOCK: u32 = 0x20;
pub const FDIO_SPAWN_CLONE_ALL: u32 = 0xffff;

/// Gives the child a copy of a descriptor. Uses `fd`.
pub const FDIO_SPAWN_ACTION_CLONE_FD: u32 = 1;
/// Moves a descriptor to the child. It is closed even if the spawn fails. Uses `fd`.
pub const FDIO_SPAWN_ACTION_TRANSFER_FD: u32 = 2;
/// Binds a directory in the child's namespace. The handle is always consumed. Uses `ns`.
pub const FDIO_SPAWN_ACTION_ADD_NS_ENTRY: u32 = 3;
/// Gives the child a startup handle, which is always consumed. Uses `h`.
pub const FDIO_SPAWN_ACTION_ADD_HANDLE: u32 = 4;
/// Names the process, in place of `argv[0]`. Uses `name`.
pub const FDIO_SPAWN_ACTION_SET_NAME: u32 = 5;
/// Gives the child the binds at and below a path. Uses `dir`.
pub const FDIO_SPAWN_ACTION_CLONE_DIR: u32 = 6;

/// The room that an error message needs, with its NUL.
pub const FDIO_SPAWN_ERR_MSG_MAX_LENGTH: usize = 1024;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fdio_spawn_fd_t {
    pub local_fd: c_int,
    pub target_fd: c_int,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fdio_spawn_ns_t {
    pub prefix: *const c_char,
    pub handle: zx_handle_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fdio_spawn_handle_t {
    pub id: u32,
    pub handle: zx_handle_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fdio_spawn_name_t {
    pub data: *const c_char,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fdio_spawn_dir_t {
    pub prefix: *const c_char,
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union fdio_spawn_operand_t {
    pub fd: fdio_spawn_fd_t,
    pub ns: fdio_spawn_ns_t,
    pub h: fdio_spawn_handle_t,
    pub name: fdio_spawn_name_t,
    pub dir: fdio_spawn_dir_t,
}

/// One thing to do for the child. An unknown `action` is skipped.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct fdio_spawn_action_t {
    pub action: u32,
    pub operand: fdio_spawn_operand_t,
}

unsafe extern "C" {
    /// Runs the program or script at `path` in `job`, or in `zx_job_default()` if that is
    /// `ZX_HANDLE_INVALID`. The child shares with the caller only what `flags` names.
    pub fn fdio_spawn(
        job: zx_handle_t,
        flags: u32,
        path: *const c_char,
        argv: *const *const c_char,
        process_out: *mut zx_handle_t,
    ) -> zx_status_t;

    /// Like `fdio_spawn`, with actions and, unless `envp` is null, that environment. A failure is
    /// explained in `err_msg_out`, which is null or has `FDIO_SPAWN_ERR_MSG_MAX_LENGTH` bytes.
    pub fn fdio_spawn_etc(
        job: zx_handle_t,
        flags: u32,
        path: *const c_char,
        argv: *const *const c_char,
        envp: *const *const c_char,
        action_count: usize,
        actions: *const fdio_spawn_action_t,
        process_out: *mut zx_handle_t,
        err_msg_out: *mut c_char,
    ) -> zx_status_t;

    /// Like `fdio_spawn_etc`, with the program in a VMO, which is always consumed.
    pub fn fdio_spawn_vmo(
        job: zx_handle_t,
        flags: u32,
        executable_vmo: zx_handle_t,
        argv: *const *const c_char,
        envp: *const *const c_char,
        action_count: usize,
        actions: *const fdio_spawn_action_t,
        process_out: *mut zx_handle_t,
        err_msg_out: *mut c_char,
    ) -> zx_status_t;
}
