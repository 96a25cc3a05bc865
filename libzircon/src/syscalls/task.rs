//! Making and ending tasks, and the handles that a process has to itself.

use std::ffi::c_char;

use super::handle::consume;
use super::prelude::*;
use crate::host::spawn::Program;
use crate::object::task::{Job, Thread, launch, membership, vdso};

#[syscall]
fn process_create(
    job: zx_handle_t,
    name: UserIn<c_char>,
    name_size: usize,
    options: u32,
    process_out: UserOut<zx_handle_t>,
    vmar_out: UserOut<zx_handle_t>,
) -> Result<()> {
    require(options & !ZX_PROCESS_SHARED == 0, Status::INVALID_ARGS)?;
    require(options == 0, Status::NOT_SUPPORTED)?;
    let name = Name::read(name.cast(), name_size)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_PROCESS)?;
        let process = Process::create(tx, get(tx, job, Rights::MANAGE_PROCESS)?, name)?;
        process.install(tx, process_out)?;
        process.space(tx)?.root().new_handle(tx)?.install(tx, vmar_out)
    })
}

#[export]
fn zirconia_detach_children() {
    crate::host::spawn::detach_children();
}

#[export]
fn zirconia_process_exec(process: zx_handle_t, program: UserIn<zirconia_exec_t>) -> Result<()> {
    let zirconia_exec_t { path, argv, envp, fds, num_fds, handles, num_handles } =
        program.read()?;
    let handles = UserIn::new(handles).read_vec(num_handles)?;
    let equip = |tx: &Txn| {
        let child = get::<Process>(tx, process, Rights::WRITE)?;
        for given in &handles {
            let handle = Process::current(tx)
                .remove_handle(tx, get_any(tx, given.handle, Rights::TRANSFER)?)?;
            child.add_startup_handle(tx, given.id, handle)?;
        }
        Ok(child)
    };
    let spawned = UserIn::new(fds)
        .read_vec(num_fds)
        .and_then(|fds| launch::spawn(&Program { path, argv, envp, fds: &fds }, equip));
    spawned.inspect_err(|_| handles.iter().for_each(|given| consume(given.handle)))
}

#[syscall]
fn process_exit(return_code: i64) -> ! {
    launch::exit(return_code)
}

#[syscall]
fn task_kill(handle: zx_handle_t) -> Result<()> {
    membership::notice_company()?;
    transact(|tx| {
        let task = get_any(tx, handle, Rights::DESTROY)?.object;
        match task.object_type() {
            ZX_OBJ_TYPE_JOB => task.downcast::<Job>()?.kill(tx, ZX_TASK_RETCODE_SYSCALL_KILL),
            ZX_OBJ_TYPE_THREAD => Err(Status::NOT_SUPPORTED),
            _ => task.downcast::<Process>()?.kill(tx, ZX_TASK_RETCODE_SYSCALL_KILL),
        }
    })?;
    launch::signal_killed()
}

#[export]
fn zx_process_self() -> zx_handle_t {
    handle_or_invalid(|tx| Process::current(tx).own_handle(tx))
}

#[export]
fn zx_thread_self() -> zx_handle_t {
    handle_or_invalid(|tx| Thread::current(tx)?.own_handle(tx))
}

#[export]
fn zx_job_default() -> zx_handle_t {
    handle_or_invalid(|tx| Process::current(tx).default_job(tx))
}

#[export]
fn zx_take_startup_handle(id: u32) -> zx_handle_t {
    match handle_or_invalid(|tx| Process::current(tx).take_startup_handle(tx, id)) {
        ZX_HANDLE_INVALID if id == PA_VMO_VDSO => vdso::take().unwrap_or(ZX_HANDLE_INVALID),
        handle => handle,
    }
}

/// For the functions of libc that have no way to return a status.
pub fn handle_or_invalid(find: impl FnMut(&Txn) -> Result<zx_handle_t>) -> zx_handle_t {
    transact(find).unwrap_or(ZX_HANDLE_INVALID)
}
