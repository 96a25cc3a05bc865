//! Exception channels, `zx_exception_*`, and the program's own exceptions.

use super::prelude::*;
use crate::object::task::Thread;
use crate::object::task::exception::{self, Exception, Handlers};

#[syscall]
fn task_create_exception_channel(
    handle: zx_handle_t,
    options: u32,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    require(options & !ZX_EXCEPTION_CHANNEL_DEBUGGER == 0, Status::INVALID_ARGS)?;
    let needed = Rights::INSPECT | Rights::DUPLICATE | Rights::TRANSFER | Rights::MANAGE_THREAD;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_CHANNEL)?;
        let task = get_any(tx, handle, needed)?;
        Handlers::bind(tx, task.object, task.rights, options != 0)?.install(tx, out)
    })
}

#[syscall]
fn exception_get_thread(handle: zx_handle_t, out: UserOut<zx_handle_t>) -> Result<()> {
    transact(|tx| get::<Exception>(tx, handle, Rights::NONE)?.thread_handle(tx)?.install(tx, out))
}

#[syscall]
fn exception_get_process(handle: zx_handle_t, out: UserOut<zx_handle_t>) -> Result<()> {
    transact(|tx| get::<Exception>(tx, handle, Rights::NONE)?.process_handle(tx)?.install(tx, out))
}

#[syscall]
fn thread_raise_exception(
    options: u32,
    kind: u32,
    context: UserIn<zx_exception_context_t>,
) -> Result<()> {
    let is_known = options == ZX_EXCEPTION_TARGET_JOB_DEBUGGER && kind == ZX_EXCP_USER;
    require(is_known, Status::INVALID_ARGS)?;
    let context = context.read()?;
    exception::raise_user_exception(context.synth_code, context.synth_data)
}

pub(super) fn exception_report(tx: &Txn, thread: zx_handle_t) -> Result<zx_exception_report_t> {
    get::<Thread>(tx, thread, Rights::INSPECT)?.exception_report()
}

pub(super) fn exception_report_v1(
    tx: &Txn,
    thread: zx_handle_t,
) -> Result<zx_exception_report_v1_t> {
    let zx_exception_report_t { header, context } = exception_report(tx, thread)?;
    let size = size_of::<zx_exception_report_v1_t>() as u32;
    Ok(zx_exception_report_v1_t {
        header: zx_exception_header_t { size, ..header },
        context: zx_exception_context_v1_t { arch: context.arch },
    })
}
