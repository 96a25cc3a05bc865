//! `<lib/fdio/spawn.h>`.

use std::os::fd::FromRawFd;
use std::{ptr, slice};

use super::{text, text_list};
use crate::prelude::*;
use crate::spawn::{Action, Failure, Request};

export! {
    fn fdio_spawn(
        job: zx_handle_t,
        flags: u32,
        path: *const c_char,
        argv: *const *const c_char,
        process_out: *mut zx_handle_t,
    ) -> Result<()> {
        let (envp, actions, message) = (ptr::null(), ptr::null(), ptr::null_mut());
        zx::ok(fdio_spawn_etc(job, flags, path, argv, envp, 0, actions, process_out, message))
    }

    fn fdio_spawn_etc(
        job: zx_handle_t,
        flags: u32,
        path: *const c_char,
        argv: *const *const c_char,
        envp: *const *const c_char,
        action_count: usize,
        actions: *const fdio_spawn_action_t,
        process_out: *mut zx_handle_t,
        message: *mut c_char,
    ) -> Result<()> {
        let request = request(job, flags, argv, envp, actions, action_count);
        report(request.and_then(|request| request.spawn(text(path)?)), process_out, message)
    }
}

/// Takes ownership of all that the actions give away, before anything can fail.
///
/// # Safety
/// The arguments are as `fdio_spawn_etc` requires.
unsafe fn request<'a>(
    job: zx_handle_t,
    flags: u32,
    argv: *const *const c_char,
    envp: *const *const c_char,
    actions: *const fdio_spawn_action_t,
    count: usize,
) -> Result<Request<'a>, Failure> {
    require(count == 0 || !actions.is_null(), Status::INVALID_ARGS)?;
    // SAFETY: the caller's promise.
    unsafe {
        let actions = if count == 0 { &[] } else { slice::from_raw_parts(actions, count) };
        let actions: Vec<Result<Action<'a>>> = actions.iter().map(|raw| action(raw)).collect();
        let job = if job == ZX_HANDLE_INVALID { zx_job_default() } else { job };
        Ok(Request {
            job: zx::Unowned::from_raw_handle(job),
            flags,
            actions: actions.into_iter().collect::<Result<_>>()?,
            arguments: text_list(argv).ok_or(Status::INVALID_ARGS)?,
            environment: text_list(envp),
        })
    }
}

/// # Safety
/// The member of the union that `raw.action` names is set.
unsafe fn action<'a>(raw: &fdio_spawn_action_t) -> Result<Action<'a>> {
    let valid =
        |handle: Handle| require(!handle.is_invalid(), Status::INVALID_ARGS).map(|()| handle);
    let operand = &raw.operand;
    // SAFETY: the caller's promise. Handles and transferred descriptors are given away.
    Ok(unsafe {
        match raw.action {
            FDIO_SPAWN_ACTION_CLONE_FD => Action::CloneFd(operand.fd),
            FDIO_SPAWN_ACTION_TRANSFER_FD => {
                let is_open = libc::fcntl(operand.fd.local_fd, libc::F_GETFD) >= 0;
                Action::TransferFd(
                    operand.fd,
                    is_open.then(|| OwnedFd::from_raw_fd(operand.fd.local_fd)),
                )
            }
            FDIO_SPAWN_ACTION_ADD_HANDLE => {
                Action::AddHandle(operand.h.id, valid(Handle::from_raw(operand.h.handle))?)
            }
            FDIO_SPAWN_ACTION_SET_NAME => Action::SetName(text(operand.name.data)?),
            FDIO_SPAWN_ACTION_ADD_NS_ENTRY => {
                drop(Handle::from_raw(operand.ns.handle));
                return Err(Status::NOT_SUPPORTED);
            }
            FDIO_SPAWN_ACTION_CLONE_DIR => return Err(Status::NOT_SUPPORTED),
            _ => Action::Unknown,
        }
    })
}

/// # Safety
/// Each pointer is null or writable; `message` for `FDIO_SPAWN_ERR_MSG_MAX_LENGTH` bytes.
unsafe fn report(
    outcome: Result<zx::Process, Failure>,
    process_out: *mut zx_handle_t,
    message: *mut c_char,
) -> Result<()> {
    if !message.is_null() {
        let text = outcome.as_ref().err().map_or(&[][..], |failure| failure.message.as_bytes());
        let length = text.len().min(FDIO_SPAWN_ERR_MSG_MAX_LENGTH - 1);
        // SAFETY: the caller's promise.
        unsafe {
            message.copy_from_nonoverlapping(text.as_ptr().cast(), length);
            message.add(length).write(0);
        }
    }
    let process = outcome.map_err(|failure| failure.status)?;
    if !process_out.is_null() {
        // SAFETY: the caller's promise.
        unsafe { process_out.write(process.into_raw()) };
    }
    Ok(())
}
