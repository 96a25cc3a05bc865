//! The debug console, which is standard error and input, and the debuglog.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::prelude::*;
use crate::host;
use crate::object::debuglog::DebugLog;
use crate::object::resource::{self, Resource};

/// The most that goes to or from the console in one call.
const CONSOLE_CHUNK: usize = 256;

#[syscall]
fn debug_write(buffer: UserIn<c_char>, size: usize) -> Result<()> {
    let mut room = [MaybeUninit::uninit(); CONSOLE_CHUNK];
    host::write_stderr(buffer.cast().read_array(&mut room[..size.min(CONSOLE_CHUNK)])?);
    Ok(())
}

#[syscall]
fn debug_read(
    resource: zx_handle_t,
    buffer: UserOut<c_char>,
    size: usize,
    actual: UserOut<usize>,
) -> Result<()> {
    transact(|tx| resource::validate_system(tx, resource, ZX_RSRC_SYSTEM_DEBUG_BASE))?;
    let mut room = [0; CONSOLE_CHUNK];
    let room = &mut room[..size.min(CONSOLE_CHUNK)];
    // Input cannot be put back, so the pointers are tried first.
    buffer.cast().write_array(room)?;
    actual.write(0)?;
    let count = host::read_stdin(room)?;
    let text = &mut room[..count];
    text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    buffer.cast().write_array(text)?;
    actual.write(count)
}

#[syscall]
fn debuglog_create(resource: zx_handle_t, options: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    transact(|tx| {
        // Anybody may write to the log.
        if resource != ZX_HANDLE_INVALID || options != 0 {
            let resource = get::<Resource>(tx, resource, Rights::NONE)?;
            require(resource.starts_at_system(ZX_RSRC_SYSTEM_DEBUGLOG_BASE), Status::WRONG_TYPE)?;
        }
        require(options & !ZX_LOG_FLAG_READABLE == 0, Status::INVALID_ARGS)?;
        let readable = options != 0;
        let extra = if readable { Rights::READ } else { Rights::NONE };
        Handle::new(tx, DebugLog::create(tx, readable)?, DebugLog::DEFAULT_RIGHTS | extra)?
            .install(tx, out)
    })
}

#[syscall]
fn debuglog_write(handle: zx_handle_t, options: u32, text: BytesIn, size: usize) -> Result<()> {
    require(options & !u32::from(ZX_LOG_FLAGS_MASK) == 0, Status::INVALID_ARGS)?;
    transact(|tx| get::<DebugLog>(tx, handle, Rights::WRITE)?.write(tx, options as u8, text, size))
}

/// Returns the number of bytes read, or an error.
#[syscall]
fn debuglog_read(handle: zx_handle_t, options: u32, buffer: BytesOut, size: usize) -> zx_status_t {
    if options != 0 {
        return ZX_ERR_INVALID_ARGS;
    }
    match transact(|tx| get::<DebugLog>(tx, handle, Rights::READ)?.read(tx, buffer, size)) {
        Ok(Some(count)) => count as zx_status_t,
        Ok(None) => ZX_ERR_SHOULD_WAIT,
        Err(status) => status.into_raw(),
    }
}
