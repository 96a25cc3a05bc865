//! `zx_thread_*` and `zx_task_suspend`.

use std::ffi::c_char;

use super::prelude::*;
use crate::host::arch::registers::{Entry, Registers, Segment};
use crate::object::task::{SuspendToken, Thread, lifetime, raw_thread, runtime};

#[syscall]
fn thread_create(
    process: zx_handle_t,
    name: UserIn<c_char>,
    name_size: usize,
    options: u32,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    require(options == 0 && !name.is_null(), Status::INVALID_ARGS)?;
    let name = Name::read(name.cast(), name_size)?;
    transact(|tx| {
        Thread::create(tx, get(tx, process, Rights::MANAGE_THREAD)?, name)?.install(tx, out)
    })
}

#[syscall]
fn thread_start(
    handle: zx_handle_t,
    pc: zx_vaddr_t,
    sp: zx_vaddr_t,
    first: usize,
    second: usize,
) -> Result<()> {
    thread_start_regs(handle, pc as u64, sp as u64, first as u64, second as u64, 0, 0)
}

#[syscall]
fn thread_start_regs(
    handle: zx_handle_t,
    pc: u64,
    sp: u64,
    first: u64,
    second: u64,
    thread_pointer: u64,
    abi_register: u64,
) -> Result<()> {
    let entry = Entry { pc, sp, arguments: [first, second], thread_pointer, abi_register };
    raw_thread::start_thread(entry, |tx| get(tx, handle, Rights::MANAGE_THREAD))
}

#[syscall]
fn thread_exit() -> ! {
    lifetime::exit()
}

#[syscall]
fn thread_read_state(handle: zx_handle_t, kind: u32, out: BytesOut, size: usize) -> Result<()> {
    fn read<T: Copy>(
        thread: &Thread,
        (out, size): (BytesOut, usize),
        part: fn(&Registers) -> T,
    ) -> Result<()> {
        require(size >= size_of::<T>(), Status::BUFFER_TOO_SMALL)?;
        out.cast().write(part(&thread.registers()?.get()))
    }

    transact(|tx| {
        let (thread, room) = (get::<Thread>(tx, handle, Rights::READ)?, (out, size));
        match kind {
            ZX_THREAD_STATE_GENERAL_REGS => read(thread, room, Registers::general),
            ZX_THREAD_STATE_FP_REGS => read(thread, room, Registers::floating_point),
            ZX_THREAD_STATE_VECTOR_REGS => read(thread, room, Registers::vector),
            ZX_THREAD_STATE_DEBUG_REGS => read(thread, room, Registers::debug),
            ZX_THREAD_STATE_SINGLE_STEP => read(thread, room, Registers::single_step),
            _ => Err(Status::INVALID_ARGS),
        }
    })
}

#[syscall]
fn thread_write_state(handle: zx_handle_t, kind: u32, value: BytesIn, size: usize) -> Result<()> {
    fn write<T: Copy>(
        (tx, thread): (&Txn, &Thread),
        (value, size): (BytesIn, usize),
        set: fn(&mut Registers, T) -> Result<()>,
    ) -> Result<()> {
        require(size >= size_of::<T>(), Status::BUFFER_TOO_SMALL)?;
        let (value, shown) = (value.cast().read()?, thread.registers()?);
        let mut registers = shown.get();
        set(&mut registers, value).map(|()| shown.set(tx, registers))
    }

    transact(|tx| {
        let (to, from) = ((tx, get::<Thread>(tx, handle, Rights::WRITE)?), (value, size));
        match kind {
            ZX_THREAD_STATE_GENERAL_REGS => write(to, from, Registers::set_general),
            ZX_THREAD_STATE_FP_REGS => write(to, from, Registers::set_floating_point),
            ZX_THREAD_STATE_VECTOR_REGS => write(to, from, Registers::set_vector),
            ZX_THREAD_STATE_DEBUG_REGS => Err(Status::NOT_SUPPORTED),
            ZX_THREAD_STATE_SINGLE_STEP => write(to, from, Registers::set_single_step),
            _ => Err(Status::INVALID_ARGS),
        }
    })
}

#[syscall]
fn task_suspend(handle: zx_handle_t, out: UserOut<zx_handle_t>) -> Result<()> {
    let interruption = transact(|tx| {
        let task = get_any(tx, handle, Rights::WRITE)?.object;
        let (token, interruption) = SuspendToken::create(tx, task)?;
        token.install(tx, out).map(|()| interruption)
    })?;
    interruption.send();
    Ok(())
}

#[syscall]
fn task_suspend_token(handle: zx_handle_t, out: UserOut<zx_handle_t>) -> Result<()> {
    task_suspend(handle, out)
}

pub(super) fn task_runtime(tx: &Txn, task: zx_handle_t) -> Result<zx_info_task_runtime_t> {
    runtime::info(tx, get_any(tx, task, Rights::INSPECT)?.object)
}

/// The segment that `ZX_PROP_REGISTER_FS` or `_GS` names, which must be the caller's own.
pub(super) fn own_segment(tx: &Txn, thread: &Object, property: u32) -> Result<Segment> {
    let is_own = thread.downcast::<Thread>()?.koid() == Thread::current(tx)?.koid();
    require(is_own, Status::ACCESS_DENIED)?;
    Ok(if property == ZX_PROP_REGISTER_FS { Segment::Fs } else { Segment::Gs })
}
