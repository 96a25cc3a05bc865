//! `<lib/fdio/spawn.h>`.

use std::ptr;

use super::channel;
use crate::descriptor::table;
use crate::host::{self, ownership, text, text_list};
use crate::prelude::*;
use crate::process::program::{Failure, Program, failed_to};
use crate::process::spawn::{Action, Request};

export! {
    fn fdio_spawn(
        job: zx_handle_t, flags: u32, path: *const c_char, argv: *const *const c_char,
        process: *mut zx_handle_t,
    ) -> Result<()> {
        let (envp, actions, message) = (ptr::null(), ptr::null(), ptr::null_mut());
        Ok(zx::ok(fdio_spawn_etc(job, flags, path, argv, envp, 0, actions, process, message))?)
    }

    fn fdio_spawn_etc(
        job: zx_handle_t, flags: u32, path: *const c_char, argv: *const *const c_char,
        envp: *const *const c_char, count: usize, actions: *const fdio_spawn_action_t,
        process: *mut zx_handle_t, message: *mut c_char,
    ) -> Result<()> {
        let request = request(job, flags, argv, envp, actions, count);
        let spawn = || {
            let path = text(path)?;
            let what = format!("load executable from {}", path.to_string_lossy());
            let program = Program::at(libc::AT_FDCWD, path, 0).map_err(failed_to(what))?;
            request?.spawn(program, Some(path)).map_err(not_the_program)
        };
        report(spawn(), process, message)
    }

    fn fdio_spawn_vmo(
        job: zx_handle_t, flags: u32, vmo: zx_handle_t, argv: *const *const c_char,
        envp: *const *const c_char, count: usize, actions: *const fdio_spawn_action_t,
        process: *mut zx_handle_t, message: *mut c_char,
    ) -> Result<()> {
        let vmo = Handle::from_raw(vmo);
        let request = request(job, flags, argv, envp, actions, count);
        let spawn = || {
            require(!vmo.is_invalid(), Status::INVALID_ARGS)?;
            request?.spawn(Program::in_vmo(vmo.into())?, None).map_err(not_the_program)
        };
        report(spawn(), process, message)
    }
}

/// `ZX_ERR_NOT_FOUND` is kept for the program itself, and not for what it depends on.
fn not_the_program(failure: Failure) -> Failure {
    let is_missing = failure.error.status == Status::NOT_FOUND;
    if is_missing { Failure { error: Status::INTERNAL.into(), ..failure } } else { failure }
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
) -> Result<Request<'a>> {
    // SAFETY: the caller's promise.
    unsafe {
        let actions: Vec<Result<Action<'a>>> =
            host::slice(actions, count)?.iter().map(|raw| action(raw)).collect();
        let job = if job == ZX_HANDLE_INVALID { zx_job_default() } else { job };
        let clones_stdio = flags & FDIO_SPAWN_CLONE_STDIO != 0;
        Ok(Request {
            job: zx::Unowned::from_raw_handle(job),
            flags,
            actions: actions.into_iter().collect::<Result<_>>()?,
            stdio: [0, 1, 2].map(|fd| clones_stdio.then(|| table::borrow_any(fd))),
            arguments: text_list(argv).ok_or(Status::INVALID_ARGS)?,
            environment: text_list(envp),
        })
    }
}

fn valid<H: HandleBased>(handle: H) -> Result<H> {
    require(!handle.is_invalid_handle(), Status::INVALID_ARGS).map(|()| handle)
}

/// # Safety
/// The member of the union that `raw.action` names is set.
unsafe fn action<'a>(raw: &fdio_spawn_action_t) -> Result<Action<'a>> {
    let operand = &raw.operand;
    // SAFETY: the caller's promise. Handles are given away.
    Ok(unsafe {
        match raw.action {
            FDIO_SPAWN_ACTION_CLONE_FD => {
                Action::CloneFd(operand.fd, table::get_any(operand.fd.local_fd))
            }
            FDIO_SPAWN_ACTION_TRANSFER_FD => {
                Action::TransferFd(operand.fd, table::take(operand.fd.local_fd))
            }
            FDIO_SPAWN_ACTION_ADD_NS_ENTRY => {
                let directory = valid(channel(operand.ns.handle))?;
                Action::AddNamespaceEntry(text(operand.ns.prefix)?, directory)
            }
            FDIO_SPAWN_ACTION_ADD_HANDLE => {
                Action::AddHandle(operand.h.id, valid(Handle::from_raw(operand.h.handle))?)
            }
            FDIO_SPAWN_ACTION_SET_NAME => Action::SetName(text(operand.name.data)?),
            FDIO_SPAWN_ACTION_CLONE_DIR => Action::CloneDirectory(text(operand.dir.prefix)?),
            _ => Action::Unknown,
        }
    })
}

/// # Safety
/// Each pointer is null or writable; `message` for `FDIO_SPAWN_ERR_MSG_MAX_LENGTH` bytes.
unsafe fn report(
    outcome: Result<zx::Process, Failure>,
    process: *mut zx_handle_t,
    message: *mut c_char,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let room = unsafe { host::slice_mut(message.cast::<u8>(), FDIO_SPAWN_ERR_MSG_MAX_LENGTH) };
    if let Ok(room) = room {
        let text = outcome.as_ref().err().map_or(&[][..], |failure| failure.message.as_bytes());
        let length = text.len().min(room.len() - 1);
        room[..length].copy_from_slice(&text[..length]);
        room[length] = 0;
    }
    let child = outcome.map_err(|failure| failure.error)?;
    // SAFETY: the caller's promise. With nowhere to put the handle, it is closed.
    unsafe { host::store(process, || Ok(ownership::give(child))) }.or(Ok(()))
}
