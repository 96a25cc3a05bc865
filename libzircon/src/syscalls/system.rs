//! Facts about the system, and random numbers.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::prelude::*;
use crate::host::{arch, machine};

const VERSION: &str = concat!("zirconia-", env!("CARGO_PKG_VERSION"), "\0");

#[syscall]
fn system_get_num_cpus() -> u32 {
    machine::cpu_count()
}

#[syscall]
fn system_get_page_size() -> u32 {
    machine::page_size()
}

#[syscall]
fn system_get_physmem() -> u64 {
    machine::memory().total
}

#[syscall]
fn system_get_dcache_line_size() -> u32 {
    machine::cache_line_size()
}

#[syscall]
fn system_get_version_string() -> zx_string_view_t {
    zx_string_view_t { c_str: VERSION.as_ptr().cast(), length: VERSION.len() - 1 }
}

#[syscall]
fn system_get_version(version: UserOut<c_char>, size: usize) -> Result<()> {
    require(size >= VERSION.len(), Status::BUFFER_TOO_SMALL)?;
    version.cast().write_array(VERSION.as_bytes())
}

#[syscall]
fn system_get_features(kind: u32, features: UserOut<u32>) -> Result<()> {
    match kind {
        // On x86-64, Zircon leaves these to `cpuid`.
        ZX_FEATURE_KIND_CPU => Err(Status::NOT_SUPPORTED),
        // No debug registers, pointer tags or execute-only mappings are on offer.
        ZX_FEATURE_KIND_HW_BREAKPOINT_COUNT
        | ZX_FEATURE_KIND_HW_WATCHPOINT_COUNT
        | ZX_FEATURE_KIND_ADDRESS_TAGGING
        | ZX_FEATURE_KIND_VM => features.write(0),
        _ => Err(Status::INVALID_ARGS),
    }
}

#[syscall]
fn cache_flush(start: BytesIn, size: usize, options: u32) -> Result<()> {
    const DATA_AND_INVALIDATE: u32 = ZX_CACHE_FLUSH_DATA | ZX_CACHE_FLUSH_INVALIDATE;
    match options & !ZX_CACHE_FLUSH_INSN {
        // The processor keeps its instruction cache coherent.
        0 => require(options != 0, Status::INVALID_ARGS),
        ZX_CACHE_FLUSH_DATA | DATA_AND_INVALIDATE => {
            let end = start.address().checked_add(size).ok_or(Status::INVALID_ARGS)?;
            arch::flush_data_cache(start.address()..end, machine::cache_line_size() as usize);
            Ok(())
        }
        _ => Err(Status::INVALID_ARGS),
    }
}

/// The call has no status, and must not return without its bytes, so a failure is a trap.
#[syscall]
fn cprng_draw(buffer: BytesOut, size: usize) {
    let mut room = [0; ZX_CPRNG_DRAW_MAX_LEN];
    let drawn = (0..size).step_by(ZX_CPRNG_DRAW_MAX_LEN).try_for_each(|done| {
        let bytes = &mut room[..ZX_CPRNG_DRAW_MAX_LEN.min(size - done)];
        machine::fill_random(bytes)?;
        buffer.cast().skip(done).write_array(bytes)
    });
    // Keys are made from these bytes, so they do not stay on the stack.
    room.fill(0);
    std::hint::black_box(&room);
    if drawn.is_err() {
        arch::trap();
    }
}

#[syscall]
fn cprng_add_entropy(buffer: BytesIn, size: usize) -> Result<()> {
    let mut room = [MaybeUninit::uninit(); ZX_CPRNG_ADD_ENTROPY_MAX_LEN];
    let room = room.get_mut(..size).ok_or(Status::INVALID_ARGS)?;
    machine::add_entropy(buffer.cast().read_array(room)?)
}
