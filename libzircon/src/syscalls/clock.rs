//! Clock objects, and the process's UTC clock.

use super::handle::consume;
use super::prelude::*;
use super::task::handle_or_invalid;
use super::vmar::map_source;
use super::vmo::get_with_rights;
use crate::object::clock::{Clock, State, Update};
use crate::object::vmo::PAGE;

#[syscall]
fn clock_create(options: u64, args: BytesIn, out: UserOut<zx_handle_t>) -> Result<()> {
    let (version, options) = split_version(options);
    let backstop = match version {
        0 if args.is_null() => 0,
        1 => args.cast::<zx_clock_create_args_v1_t>().read()?.backstop_time,
        _ => return Err(Status::INVALID_ARGS),
    };
    let state = State::new(options, backstop)?;
    transact(|tx| {
        let clock = Clock::create(tx, state)?;
        Handle::new(tx, clock, clock.full_rights())?.install(tx, out)
    })
}

#[syscall]
fn clock_read(handle: zx_handle_t, now: UserOut<zx_time_t>) -> Result<()> {
    transact(|tx| now.write(get::<Clock>(tx, handle, Rights::READ)?.read()))
}

#[syscall]
fn clock_get_details(handle: zx_handle_t, options: u64, details: BytesOut) -> Result<()> {
    check_details_request(options, details)?;
    transact(|tx| details.cast().write(get::<Clock>(tx, handle, Rights::READ)?.details(tx)?))
}

#[syscall]
fn clock_update(handle: zx_handle_t, options: u64, args: BytesIn) -> Result<()> {
    let update = read_update(options, args)?;
    transact(|tx| get::<Clock>(tx, handle, Rights::WRITE)?.update(tx, update))
}

#[syscall]
fn vmar_map_clock(
    vmar: zx_handle_t,
    options: zx_vm_option_t,
    vmar_offset: usize,
    clock: zx_handle_t,
    len: usize,
    out: UserOut<zx_vaddr_t>,
) -> Result<()> {
    const REFUSED: u32 = ZX_VM_PERM_WRITE
        | ZX_VM_PERM_EXECUTE
        | ZX_VM_PERM_READ_IF_XOM_UNSUPPORTED
        | ZX_VM_FAULT_BEYOND_STREAM_SIZE;
    require(options & REFUSED == 0 && len as u64 == PAGE, Status::INVALID_ARGS)?;
    map_source(vmar, options, vmar_offset, len, out, |tx| {
        let (clock, rights) = get_with_rights::<Clock>(tx, clock, Rights::NONE)?;
        clock.map_source(tx, rights)
    })
}

#[syscall]
fn clock_read_mapped(mapping: BytesIn, now: UserOut<zx_time_t>) -> Result<()> {
    transact(|tx| now.write(Clock::mapped_at(tx, mapping.address() as u64)?.read()))
}

#[syscall]
fn clock_get_details_mapped(mapping: BytesIn, options: u64, details: BytesOut) -> Result<()> {
    check_details_request(options, details)?;
    transact(|tx| {
        details.cast().write(Clock::mapped_at(tx, mapping.address() as u64)?.details(tx)?)
    })
}

#[export]
fn zx_utc_reference_get() -> zx_handle_t {
    handle_or_invalid(|tx| Process::current(tx).utc_clock(tx))
}

#[export]
fn zx_utc_reference_swap(clock: zx_handle_t, earlier: UserOut<zx_handle_t>) -> Result<()> {
    let swapped = transact(|tx| {
        if clock != ZX_HANDLE_INVALID {
            get::<Clock>(tx, clock, Rights::READ)?;
        }
        earlier.write(Process::current(tx).swap_utc_clock(tx, clock)?)
    });
    swapped.inspect_err(|_| {
        consume(clock);
        let _ = earlier.write(ZX_HANDLE_INVALID);
    })
}

/// The version of the arguments, and the other options.
fn split_version(options: u64) -> (u64, u64) {
    (options >> ZX_CLOCK_ARGS_VERSION_SHIFT, options & !ZX_CLOCK_ARGS_VERSION_MASK)
}

fn check_details_request(options: u64, details: BytesOut) -> Result<()> {
    require(split_version(options) == (1, 0) && !details.is_null(), Status::INVALID_ARGS)
}

fn read_update(options: u64, args: BytesIn) -> Result<Update> {
    let (version, options) = split_version(options);
    let args: zx_clock_update_args_v2_t = match version {
        1 => {
            let zx_clock_update_args_v1_t { rate_adjust, value, error_bound, .. } =
                args.cast().read()?;
            zx_clock_update_args_v2_t {
                rate_adjust,
                synthetic_value: value,
                error_bound,
                ..Default::default()
            }
        }
        2 => args.cast().read()?,
        _ => return Err(Status::INVALID_ARGS),
    };
    require(options != 0 && options & !ZX_CLOCK_UPDATE_OPTIONS_ALL == 0, Status::INVALID_ARGS)?;
    let has = |option: u64| options & option != 0;
    let update = Update {
        value: has(ZX_CLOCK_UPDATE_OPTION_SYNTHETIC_VALUE_VALID).then_some(args.synthetic_value),
        reference: has(ZX_CLOCK_UPDATE_OPTION_REFERENCE_VALUE_VALID)
            .then_some(args.reference_value),
        rate_adjust_ppm: has(ZX_CLOCK_UPDATE_OPTION_RATE_ADJUST_VALID).then_some(args.rate_adjust),
        error_bound: has(ZX_CLOCK_UPDATE_OPTION_ERROR_BOUND_VALID).then_some(args.error_bound),
        is_first_version: version == 1,
    };
    let rates = ZX_CLOCK_UPDATE_MIN_RATE_ADJUST..=ZX_CLOCK_UPDATE_MAX_RATE_ADJUST;
    require(update.rate_adjust_ppm.is_none_or(|ppm| rates.contains(&ppm)), Status::INVALID_ARGS)?;
    Ok(update)
}
