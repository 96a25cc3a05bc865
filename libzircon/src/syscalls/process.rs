//! Starting a raw process, and reaching into any process.

#![allow(unsafe_code)]

use super::handle::consume;
use super::prelude::*;
use crate::host::arch::registers::Entry;
use crate::host::arch::vdso::entry_point;
use crate::object::task::peek::{self, Buffer};
use crate::object::task::{Thread, raw_process};

/// The most that one call reads or writes.
const MAX_TRANSFER: usize = 64 << 20;

entry_point!(raw_process::main);

#[syscall]
fn process_start(
    process: zx_handle_t,
    thread: zx_handle_t,
    pc: zx_vaddr_t,
    sp: zx_vaddr_t,
    given: zx_handle_t,
    second: usize,
) -> Result<()> {
    let started = raw_process::start(|tx| {
        let process = get::<Process>(tx, process, Rights::WRITE)?;
        let thread = get::<Thread>(tx, thread, Rights::WRITE)?;
        require(thread.process().koid() == process.koid(), Status::ACCESS_DENIED)?;
        require(process.is_new(), Status::BAD_STATE)?;
        let first = match given {
            ZX_HANDLE_INVALID => ZX_HANDLE_INVALID,
            _ => {
                let held = get_any(tx, given, Rights::TRANSFER)?;
                process.add_handle(tx, Process::current(tx).remove_handle(tx, held)?)?
            }
        };
        let (pc, sp, arguments) = (pc as u64, sp as u64, [first.into(), second as u64]);
        Ok((thread, Entry { pc, sp, arguments, thread_pointer: 0, abi_register: 0 }))
    });
    started.inspect_err(|_| consume(given))
}

#[syscall]
fn process_read_memory(
    handle: zx_handle_t,
    address: zx_vaddr_t,
    buffer: BytesOut,
    size: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(!buffer.is_null(), Status::INVALID_ARGS)?;
    let (rights, buffer) = (Rights::READ | Rights::WRITE, Buffer::Into(buffer.cast()));
    actual.write(transfer(handle, rights, address, buffer, size)?)
}

#[syscall]
fn process_write_memory(
    handle: zx_handle_t,
    address: zx_vaddr_t,
    buffer: BytesIn,
    size: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    require(!buffer.is_null(), Status::INVALID_ARGS)?;
    actual.write(transfer(handle, Rights::WRITE, address, Buffer::From(buffer.cast()), size)?)
}

fn transfer(
    handle: zx_handle_t,
    rights: Rights,
    address: zx_vaddr_t,
    buffer: Buffer,
    size: usize,
) -> Result<usize> {
    require((1..=MAX_TRANSFER).contains(&size), Status::INVALID_ARGS)?;
    let moved = peek::transfer(|tx| get(tx, handle, rights), address as u64, buffer, size as u64);
    moved.map(|count| count as usize)
}
