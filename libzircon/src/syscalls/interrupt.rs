//! `zx_interrupt_*` and `zx_msi_*`.

use super::prelude::*;
use super::vmo::view;
use crate::object::device::{Interrupt, Msi};
use crate::object::port::Port;
use crate::object::{resource, wait};

#[syscall]
fn interrupt_create(
    resource: zx_handle_t,
    number: u32,
    options: u32,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    const COMMON: u32 = ZX_INTERRUPT_TIMESTAMP_MONO | ZX_INTERRUPT_WAKE_VECTOR;
    const WIRING: u32 = ZX_INTERRUPT_REMAP_IRQ | ZX_INTERRUPT_MODE_MASK;
    let (is_virtual, number) = (options & ZX_INTERRUPT_VIRTUAL != 0, u64::from(number));
    let known = COMMON | if is_virtual { ZX_INTERRUPT_VIRTUAL } else { WIRING };
    transact(|tx| {
        if !is_virtual || options & ZX_INTERRUPT_WAKE_VECTOR != 0 {
            resource::validate(tx, resource, ZX_RSRC_KIND_IRQ, number..number + 1)?;
        }
        require(options & !known == 0, Status::INVALID_ARGS)?;
        require(is_virtual, Status::NOT_SUPPORTED)?;
        Interrupt::create_virtual(tx, options)?.install(tx, out)
    })
}

#[syscall]
fn interrupt_bind(handle: zx_handle_t, port: zx_handle_t, key: u64, options: u32) -> Result<()> {
    require(matches!(options, ZX_INTERRUPT_BIND | ZX_INTERRUPT_UNBIND), Status::INVALID_ARGS)?;
    transact(|tx| {
        let interrupt = get::<Interrupt>(tx, handle, Rights::READ)?;
        let port = get::<Port>(tx, port, Rights::WRITE)?;
        require(port.takes_interrupts, Status::WRONG_TYPE)?;
        match options {
            ZX_INTERRUPT_BIND => interrupt.bind(tx, port, key),
            _ => interrupt.unbind(tx, port),
        }
    })
}

#[syscall]
fn interrupt_trigger(handle: zx_handle_t, options: u32, timestamp: zx_time_t) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| get::<Interrupt>(tx, handle, Rights::SIGNAL)?.trigger(tx, timestamp))
}

#[syscall]
fn interrupt_wait(handle: zx_handle_t, out: UserOut<zx_time_t>) -> Result<()> {
    out.write_unless_null(wait::block(
        ZX_THREAD_STATE_BLOCKED_INTERRUPT,
        ZX_TIME_INFINITE,
        |tx| get::<Interrupt>(tx, handle, Rights::WAIT)?.wait(tx),
        |_, waiter| Interrupt::received(waiter),
    )?)
}

#[syscall]
fn interrupt_ack(handle: zx_handle_t) -> Result<()> {
    transact(|tx| get::<Interrupt>(tx, handle, Rights::WRITE)?.acknowledge(tx))
}

#[syscall]
fn interrupt_destroy(handle: zx_handle_t) -> Result<()> {
    let is_being_handled = transact(|tx| get::<Interrupt>(tx, handle, Rights::NONE)?.destroy(tx))?;
    require(!is_being_handled, Status::NOT_FOUND)
}

#[syscall]
fn msi_allocate(resource: zx_handle_t, count: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    transact(|tx| {
        resource::validate_system(tx, resource, ZX_RSRC_SYSTEM_MSI_BASE)?;
        Msi::allocate(tx, count)?.install(tx, out)
    })
}

#[syscall]
fn msi_create(
    handle: zx_handle_t,
    options: u32,
    id: u32,
    vmo: zx_handle_t,
    offset: usize,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    transact(|tx| {
        let (block, registers) =
            (get::<Msi>(tx, handle, Rights::NONE)?, view(tx, vmo, Rights::MAP)?);
        require(options & !ZX_MSI_MODE_MSI_X == 0, Status::INVALID_ARGS)?;
        block.create_interrupt(tx, (id, options != 0), (registers, offset as u64), out)
    })
}
